! Calls every procedure of the first release, and checks what it adds to C: strings, shapes, array
! sections and optional arguments. The arguments are those of interface.c.
module interface_tests
  use, intrinsic :: iso_fortran_env, only: int8
  use checks
  use opload
  implicit none
  character(4096) :: path, digest, scales_only
  type(opload_operator) :: op
  integer :: nx

contains

  subroutine test_description()
    character(:), allocatable :: text
    type(opload_scale), allocatable :: scales(:)
    type(opload_point), allocatable :: points(:)
    real(dp) :: accuracy, low, high, alpha_s
    integer :: nf

    call ok(opload_digest(op, text))
    call check(len(text) == 64 .and. text == digest, 'digest')
    call ok(opload_card(op, text))
    call check(index(text, '[theory]') > 0, 'card')
    call ok(opload_accuracy(op, accuracy))
    call check(accuracy > 0 .and. accuracy <= 1e-4_dp, 'accuracy')
    call ok(opload_scales(op, scales))
    call check(all(near(scales%q2, [10.0_dp, 25.0_dp, 25.0_dp])), 'scales')
    call check(all(scales%nf == [4, 4, 5]), 'nf of the scales')
    call ok(opload_q2_range(op, low, high))
    call check(near(low, 2.0_dp) .and. near(high, 1e3_dp), 'range')
    call ok(opload_points(op, points))
    call check(points(2)%observable == 'FL' .and. points(2)%target == 'deuteron', 'point names')
    call check(near(points(2)%x, 0.3_dp) .and. near(points(2)%q2, 60.0_dp), 'point')
    points(1) = opload_point('F2', 'proton', 0.1_dp, 10.0_dp)
    call ok(opload_nf(op, 25.0_dp, nf))
    call check(nf == 5, 'nf')
    call ok(opload_alpha_s(op, 100.0_dp, alpha_s))
    call check(abs(alpha_s - 0.18_dp) < 1e-6_dp, 'alpha_s')
    call fails(opload_alpha_s(op, 100.0_dp, alpha_s, nf=4), OPLOAD_ERROR_SCALE_NOT_STORED, 'nf = 4')
    call ok(opload_set_last_error('mine   '))
    call check(opload_last_error() // '.' == 'mine.', 'a message has no padding')
  end subroutine

  subroutine test_opening(xf0)
    real(dp), intent(in) :: xf0(:, :)
    type(opload_operator) :: other
    type(opload_point), allocatable :: points(:)
    integer(int8), allocatable :: bytes(:)
    real(dp) :: values(2)
    integer :: unit, length

    call fails(opload_open('missing.op  ', other), OPLOAD_ERROR_IO, 'missing.op: No such')
    call fails(opload_open(path, other, digest=' '), OPLOAD_ERROR_INVALID_DIGEST, 'not a digest')
    open (newunit=unit, file=path, access='stream', action='read')
    inquire (unit, size=length)
    allocate (bytes(length))
    read (unit) bytes
    close (unit)
    call fails(opload_open_bytes(bytes(:99), other), OPLOAD_ERROR_TRUNCATED, '99 bytes')
    call fails(opload_open_bytes(bytes, other, repeat('0', 64)), OPLOAD_ERROR_DIGEST_MISMATCH, '00')
    call ok(opload_open_bytes(bytes, other, digest))
    call ok(opload_verify(other))
    call ok(opload_predict(other, xf0, values))
    call opload_close(other)
    call opload_close(other)
    call fails(opload_predict(other, xf0, values), OPLOAD_ERROR_NULL_POINTER, '`op`')

    call ok(opload_open(scales_only, other))
    call ok(opload_points(other, points))
    call check(size(points) == 0, 'no points')
    call fails(opload_predict(other, xf0, values), OPLOAD_ERROR_NO_POINTS, '[observables]')
    call opload_close(other)
  end subroutine

  subroutine test_one_scale(xf0, weights)
    real(dp), intent(in) :: xf0(nx, -6:6, 2), weights(nx, -6:6, 2)
    real(dp), parameter :: q2 = 25, x(2) = [0.01_dp, 0.4_dp]
    real(dp) :: xf(nx, -6:6, 2), gradient(nx, -6:6, 2), batch(nx, -6:6, 2), one(nx, -6:6)
    real(dp) :: strided(2, nx, -6:6), swapped(-6:6, nx), dense(nx, -6:6, 2, -6:6), values(-6:6)
    type(opload_matrix) :: matrix

    call ok(opload_set_threads(op, 2))
    call ok(opload_apply(op, q2, xf0(:, :, 1), one))
    call check(abs(one(1, 5)) > 0, 'the upper nf by default')
    call ok(opload_apply(op, q2, xf0, xf, nf=4))
    call check(.not. any(abs(xf(:, 5, :)) > 0), 'the lower nf on request')
    strided(1, :, :) = xf0(:, :, 2)
    call ok(opload_apply(op, q2, strided(1, :, :), strided(2, :, :), nf=4))
    call check(all(near(strided(2, :, :), xf(:, :, 2))), 'array sections')
    call ok(opload_apply_transposed(op, q2, weights, gradient, nf=4))
    call check(near(sum(gradient * xf0), sum(weights * xf)), 'transposed batch')
    call ok(opload_apply_transposed(op, q2, weights(:, :, 2), one, nf=4))
    call check(all(near(one, gradient(:, :, 2))), 'transposed')

    call ok(opload_matrix_create(op, q2, matrix, nf=4))
    call ok(opload_matrix_apply(matrix, xf0, batch))
    call ok(opload_matrix_apply(matrix, xf0(:, :, 2), one))
    call check(all(near(batch, xf)) .and. all(near(one, xf(:, :, 2))), 'matrix')
    call ok(opload_matrix_apply_transposed(matrix, weights, batch))
    call ok(opload_matrix_apply_transposed(matrix, weights(:, :, 2), one))
    call check(all(near(batch, gradient)) .and. all(near(one, batch(:, :, 2))), 'its transpose')
    call ok(opload_matrix_dense(matrix, x, dense))
    call ok(opload_interpolate(op, xf(:, :, 1), x(2), values))
    call check(near(sum(dense(:, :, 2, 1) * xf0(:, :, 1)), values(1)), 'dense')

    ! Swapped axes hold as many values, so only Fortran can tell.
    swapped = 0
    call fails(opload_apply(op, q2, swapped, one), OPLOAD_ERROR_SHAPE, ', 13), not (13, ')
    call fails(opload_apply(op, q2, one, swapped), OPLOAD_ERROR_SHAPE, '`xf` must have shape')
    call fails(opload_apply(op, q2, xf0, xf(:, :, :1)), OPLOAD_ERROR_SHAPE, '13, 2), not')
    call fails(opload_apply_transposed(op, q2, swapped, one), OPLOAD_ERROR_SHAPE, '`weights`')
    call fails(opload_interpolate(op, swapped, x(1), values), OPLOAD_ERROR_SHAPE, '`xf`')
    call fails(opload_matrix_apply(matrix, swapped, one), OPLOAD_ERROR_SHAPE, '`xf0`')
    call fails(opload_matrix_dense(matrix, x(:1), dense), OPLOAD_ERROR_SHAPE, '13, 1, 13)')
    call opload_matrix_free(matrix)
    call fails(opload_matrix_apply(matrix, xf0, xf), OPLOAD_ERROR_NULL_POINTER, '`matrix`')
  end subroutine

  subroutine test_all_scales(xf0, nodes)
    real(dp), intent(in) :: xf0(nx, -6:6), nodes(nx)
    real(dp), parameter :: x(2) = [0.01_dp, 0.4_dp], q2(2) = [50.0_dp, 3.0_dp]
    real(dp) :: xf(nx, -6:6), gradient(nx, -6:6), values(-6:6), value
    real(dp) :: at_points(-6:6, 2), swapped(2, -6:6), gluons(2)
    type(opload_evolved) :: pdf

    call fails(opload_evolve(op, transpose(xf0), pdf), OPLOAD_ERROR_SHAPE, '`xf0`')
    call ok(opload_evolve(op, 2 * xf0, pdf))
    call ok(opload_evolved_update(pdf, xf0))
    call ok(opload_apply(op, q2(1), xf0, xf))
    call ok(opload_evolved_xf(pdf, nodes(4), q2(1), values))
    call check(all(near(values, xf(4, :))), 'look-up')
    call ok(opload_evolved_xf(pdf, 1.0_dp, q2(1), values))
    call check(.not. any(abs(values) > 0), 'x = 1')
    call ok(opload_evolved_xf(pdf, x(1), 25.0_dp, values, nf=4))
    call ok(opload_evolved_flavor(pdf, 5, x(1), 25.0_dp, value, nf=4))
    call check(.not. (abs(value) > 0 .or. abs(values(5)) > 0), 'look-ups with the lower nf')
    call ok(opload_evolved_flavor(pdf, 21, x(2), q2(2), value))
    call ok(opload_evolved_flavor_at_points(pdf, 0, x, q2, gluons))
    call ok(opload_evolved_xf_at_points(pdf, x, q2, at_points))
    call check(near(gluons(2), value) .and. all(near(at_points(0, :), gluons)), 'points')
    call ok(opload_evolve_transposed(op, x, q2, at_points, gradient))
    call check(near(sum(gradient * xf0), sum(at_points**2)), 'transposed range')

    swapped = 0
    call fails(opload_evolved_update(pdf, transpose(xf0)), OPLOAD_ERROR_SHAPE, '`xf0`')
    call fails(opload_evolved_xf_at_points(pdf, x, q2, swapped), OPLOAD_ERROR_SHAPE, '`values`')
    call fails(opload_evolve_transposed(op, x, q2, swapped, xf), OPLOAD_ERROR_SHAPE, '`weights`')
    call opload_evolved_free(pdf)
    call fails(opload_evolved_update(pdf, xf0), OPLOAD_ERROR_NULL_POINTER, '`evolved`')
  end subroutine

  subroutine test_predict(xf0)
    real(dp), intent(in) :: xf0(nx, -6:6, 2)
    real(dp) :: values(2, 2), single(2), flat(4, 1), gradient(nx, -6:6, 2), one(nx, -6:6)

    call ok(opload_predict(op, xf0, values))
    call ok(opload_predict(op, xf0(:, :, 2), single))
    call check(all(single > 0) .and. all(near(single, values(:, 2))), 'predictions')
    call ok(opload_predict_transposed(op, values, gradient))
    call check(near(sum(gradient * xf0), sum(values**2)), 'transposed predictions')
    call ok(opload_predict_transposed(op, values(:, 2), one))
    call check(all(near(one, gradient(:, :, 2))), 'one transposed prediction')
    call fails(opload_predict(op, xf0, flat), OPLOAD_ERROR_SHAPE, '(2, 2), not (4, 1)')
  end subroutine

  subroutine test_all()
    real(dp), allocatable :: x(:), xf0(:, :, :)
    integer :: flavor

    call ok(opload_open(path, op, digest))
    call ok(opload_nodes(op, x))
    nx = size(x)
    allocate (xf0(nx, -6:6, 2))
    do flavor = -6, 6
      xf0(:, flavor, 1) = (flavor + 7) * (1 - x)**3
      xf0(:, flavor, 2) = (7 - flavor) * (1 - x)**4
    end do

    call test_description()
    call test_opening(xf0(:, :, 1))
    call test_one_scale(xf0, 2 + sin(xf0))
    call test_all_scales(xf0(:, :, 1), x)
    call test_predict(xf0)
    call opload_close(op)
  end subroutine

end module

program run_interface_tests
  use interface_tests
  implicit none
  call get_command_argument(1, path)
  call get_command_argument(2, digest)
  call get_command_argument(3, scales_only)
  call test_all()
  print '(a)', opload_version()
end program
