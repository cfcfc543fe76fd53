! The shape of a closed, flat-bottomed basin.
module basin
  use kinds, only: wp
  implicit none
  real(wp), parameter :: length = 100.0e3_wp  ! m
  real(wp), parameter :: depth = 50.0_wp      ! m
end module basin
