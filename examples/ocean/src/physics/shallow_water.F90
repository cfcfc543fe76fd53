! The linear shallow-water equations in one dimension, stepped forward-backward.
#include "stencil.h"
module shallow_water
  use kinds, only: wp
  use basin, only: depth
  use constants, only: drag, gravity, pi
  use mesh, only: dx, n
  use sums, only: compensated_sum
  implicit none
  private
  public :: start, step, volume

  real(wp), parameter, public :: wave_speed = sqrt(gravity * depth)
  real(wp), parameter, public :: dt = 0.5_wp * dx / wave_speed
  real(wp), public, protected :: elevation(n)
  real(wp) :: velocity(0:n)

contains

  ! Water at rest, one metre high at one wall and one metre low at the other.
  subroutine start()
    integer :: i
    elevation = [(cos(pi * (i - 0.5_wp) / n), i = 1, n)]
    velocity = 0
  end subroutine start

  subroutine step()
    velocity(1:n-1) = velocity(1:n-1) - dt * gravity * GRADIENT(elevation)
#ifdef key_friction
    velocity = velocity / (1 + dt * drag / depth)
#endif
    elevation = elevation - dt * depth * DIVERGENCE(velocity)
  end subroutine step

  ! For each metre of width.
  real(wp) function volume()
    volume = dx * compensated_sum(n, depth + elevation)
  end function volume

end module shallow_water
