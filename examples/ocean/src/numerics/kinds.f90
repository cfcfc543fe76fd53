! The working precision, which is that of the C routine.
module kinds
  use, intrinsic :: iso_c_binding, only: wp => c_double
  implicit none
end module kinds
