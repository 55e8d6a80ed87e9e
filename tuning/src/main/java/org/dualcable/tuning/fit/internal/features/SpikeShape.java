package org.dualcable.tuning.fit.internal.features;

import org.dualcable.ad.Dual;

/**
 * The shape of one spike by eFEL's landmarks, in mV and ms. Unlike eFEL's lists it is whole for
 * every spike, however slow, so that a fit has a slope from a hump to a spike.
 *
 * @param onset the voltage at which it begins
 * @param halfWidth at half its height above that
 * @param fastWidth the same, but only until its fall has slowed, as eFEL measures a wide spike
 * @param baseWidth the same, but until it has fallen to a fifth of its height; a shoulder shows in
 *     it
 * @param upstroke the steepest rise, mV/ms
 * @param trough the first minimum after it
 * @param lowest the lowest voltage before the next spike
 */
public record SpikeShape(
    Dual peak,
    Dual onset,
    Dual halfWidth,
    Dual fastWidth,
    Dual baseWidth,
    Dual upstroke,
    Dual trough,
    Dual lowest) {

  /** The upstroke is looked for this many samples before the peak. */
  private static final int RISE_SAMPLES = 100;

  /** A spike that is this many samples from the stimulus's end has its trough after it. */
  private static final int FALL_SAMPLES = 100;

  private static final double BASE = 0.2;

  /** The number of spikes that have a shape. */
  public static int count(Response response) {
    return response.spikes().peaks.size();
  }

  /** That of a spike, by its position. */
  public static SpikeShape of(Response response, int spike) {
    SampleGrid grid = response.grid();
    SpikeLandmarks all = response.spikes();
    Landmark peak = all.peaks.get(spike);
    int before = spike == 0 ? 0 : all.peaks.get(spike - 1).sample();
    int next =
        spike + 1 < all.peaks.size()
            ? all.peaks.get(spike + 1).sample()
            : Math.min(
                grid.size, Math.max(grid.indexAt(response.end), peak.sample() + FALL_SAMPLES));
    Landmark steepest =
        grid.inflection(
            grid.steepestSample(Math.max(before, peak.sample() - RISE_SAMPLES), peak.sample(), 1));
    Landmark onset = onset(grid, before, steepest, response.get(Setting.ONSET_SLOPE));
    Landmark lowest = grid.extreme(peak.sample(), next, -1);
    Dual half = peak.voltage().add(onset.voltage()).div(2);
    Dual rise = grid.crossingBefore(grid.reaching(onset, peak, half, 1), half);
    Dual fall = fall(grid, peak, lowest, half);
    Dual foot = onset.voltage().add(peak.voltage().sub(onset.voltage()).mul(BASE));
    return new SpikeShape(
        peak.voltage(),
        onset.voltage(),
        fall.sub(rise).max(grid.step / 2),
        fall.min(end(grid, peak, lowest, response.get(Setting.END_SLOPE)).time())
            .sub(rise)
            .max(grid.step / 2),
        fall(grid, peak, lowest, foot).sub(rise).max(grid.step / 2),
        grid.slope(steepest).max(1),
        grid.turn(all.firstMinimum(peak.sample(), next)).voltage(),
        lowest.voltage());
  }

  /** When the spike falls through a level; for one that stays above it, when it is lowest. */
  private static Dual fall(SampleGrid grid, Landmark peak, Landmark lowest, Dual level) {
    return lowest.voltage().value() < level.value()
        ? grid.crossingBefore(grid.reaching(peak, lowest, level, -1), level)
        : lowest.time();
  }

  /** Where the fall, after its steepest point, has slowed. */
  private static Landmark end(SampleGrid grid, Landmark peak, Landmark lowest, double slowed) {
    int steepest = grid.steepestSample(peak.sample(), lowest.sample(), -1);
    int end = SampleGrid.first(steepest, lowest.sample(), i -> grid.slope(i) >= slowed);
    return end == steepest ? grid.inflection(end) : grid.afterSlope(end, slowed);
  }

  /** Where the rise became steep; for one that never does, its steepest point. */
  private static Landmark onset(SampleGrid grid, int earliest, Landmark steepest, double steep) {
    int sample = steepest.sample();
    if (grid.slope(sample) <= steep) {
      return steepest;
    }
    while (sample > earliest && grid.slope(sample - 1) > steep) {
      sample--;
    }
    return sample == earliest ? grid.fixed(sample) : grid.afterSlope(sample, steep);
  }
}
