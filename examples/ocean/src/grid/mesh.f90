! A staggered grid: elevations at the centres of cells 1 to n, velocities on faces 0 to n.
module mesh
  use kinds, only: wp
  use basin, only: length
  implicit none
  integer, parameter :: n = 200
  real(wp), parameter :: dx = length / n
end module mesh
