! What the Fortran test programs share.
module checks
  use, intrinsic :: iso_fortran_env, only: dp => real64, error_unit
  use opload
  implicit none

contains

  subroutine check(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (holds) return
    write (error_unit, '(a)') 'failed: ' // what, 'last error: ' // opload_last_error()
    error stop
  end subroutine

  subroutine ok(status)
    integer, intent(in) :: status
    call check(status == OPLOAD_OK, 'a valid call')
  end subroutine

  subroutine fails(status, code, words)
    integer, intent(in) :: status, code
    character(*), intent(in) :: words
    call check(status == code, 'the status for ' // words)
    call check(index(opload_last_error(), words) > 0, 'the message for ' // words)
  end subroutine

  elemental logical function near(a, b)
    real(dp), intent(in) :: a, b
    near = abs(a - b) <= 1e-10_dp * abs(b)
  end function

end module
