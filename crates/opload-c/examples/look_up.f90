! Evolves the Les Houches input to all scales, and looks up the gluon and the up quark.
! docs/c-and-fortran.md says how to compile and run it.
program look_up
  use, intrinsic :: iso_fortran_env, only: dp => real64, error_unit
  use opload
  implicit none
  real(dp), parameter :: x_out(*) = [0.001_dp, 0.1_dp, 0.5_dp], q2_out(*) = [20.0_dp, 500.0_dp]
  type(opload_operator) :: op
  type(opload_evolved) :: pdf
  real(dp), allocatable :: x(:), xf0(:, :)
  real(dp) :: xf(-6:6)
  character(4096) :: path
  integer :: i, j

  call get_command_argument(1, path)
  call check(opload_open(path, op))
  call check(opload_nodes(op, x))

  allocate (xf0(size(x), -6:6), source=0.0_dp)
  xf0(:, 0) = 1.7_dp * x**(-0.1_dp) * (1 - x)**5
  xf0(:, -1) = 0.1939875_dp * x**(-0.1_dp) * (1 - x)**6
  xf0(:, -2) = (1 - x) * xf0(:, -1)
  xf0(:, -3) = 0.2_dp * (xf0(:, -1) + xf0(:, -2))
  xf0(:, 1) = 3.06432_dp * x**0.8_dp * (1 - x)**4 + xf0(:, -1)
  xf0(:, 2) = 5.1072_dp * x**0.8_dp * (1 - x)**3 + xf0(:, -2)
  xf0(:, 3) = xf0(:, -3)
  call check(opload_evolve(op, xf0, pdf))

  print '(a)', 'q2,x,g,u'
  do j = 1, size(q2_out)
    do i = 1, size(x_out)
      call check(opload_evolved_xf(pdf, x_out(i), q2_out(j), xf))
      print '(*(g0, :, ","))', q2_out(j), x_out(i), xf(0), xf(2)
    end do
  end do

  call opload_evolved_free(pdf)
  call opload_close(op)

contains

  subroutine check(status)
    integer, intent(in) :: status
    if (status == OPLOAD_OK) return
    write (error_unit, '(a)') opload_last_error()
    stop 1
  end subroutine

end program
