! Physical constants, in SI units.
module constants
  use kinds, only: wp
  implicit none
  real(wp), parameter :: pi = acos(-1.0_wp)
  real(wp), parameter :: gravity = 9.81_wp
  real(wp), parameter :: drag = 1.0e-3_wp  ! linear bottom drag, m/s
end module constants
