! The shape of the basin. This file takes the place of the one in the inherited build.
module basin
  use kinds, only: wp
  implicit none
  real(wp), parameter :: length = 100.0e3_wp  ! m
  real(wp), parameter :: depth = 200.0_wp     ! m
end module basin
