! The Fortran face of the C routine. No USE leads to a C file, so the next line names its object.
! DEPENDS ON: compensated_sum.o
module sums
  implicit none
  interface
    function compensated_sum(count, values) bind(c)
      use, intrinsic :: iso_c_binding, only: c_double, c_int
      integer(c_int), value :: count
      real(c_double), intent(in) :: values(count)
      real(c_double) :: compensated_sum
    end function compensated_sum
  end interface
end module sums
