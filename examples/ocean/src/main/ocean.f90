! Lets a seiche slosh in the basin, and checks its period against Merian's formula, 2L / sqrt(gH).
program ocean
  use kinds, only: wp
  use basin, only: depth, length
  use shallow_water, only: dt, elevation, start, step, volume, wave_speed
  implicit none
  real(wp), parameter :: merian = 2 * length / wave_speed
  real(wp) :: initial_volume, first, period, crest

  call start()
  initial_volume = volume()
  call next_ebb(first, crest)
  call next_ebb(period, crest)
  period = period - first

  print '(a, i0, a, i0, a)', 'Seiche in a basin ', nint(length / 1000), ' km long and ', &
    nint(depth), ' m deep'
  print '(a, f6.1, a)', '  period             ', period / 60, ' min'
  print '(a, f6.1, a)', "  Merian's formula   ", merian / 60, ' min'
  print '(a, f6.2, a)', '  second crest       ', crest, ' m'
  if (abs(period / merian - 1) > 1.0e-3_wp) error stop 'The period is wrong.'
  if (abs(volume() / initial_volume - 1) > 1.0e-12_wp) error stop 'Water was lost.'
  print '(a)', 'The period agrees, and the volume is conserved.'

contains

  ! Runs until the water at the first wall falls through its mean level.
  subroutine next_ebb(when, highest)
    real(wp), intent(out) :: when, highest
    real(wp), save :: time = 0
    real(wp) :: before
    highest = 0
    do
      before = elevation(1)
      highest = max(highest, before)
      call step()
      time = time + dt
      if (before > 0 .and. elevation(1) <= 0) exit
    end do
    when = time + dt * elevation(1) / (before - elevation(1))
  end subroutine next_ebb

end program ocean
