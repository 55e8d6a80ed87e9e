package org.dualcable.solver.internal.error;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.dualcable.solver.Spike;
import org.dualcable.solver.Traces;

/**
 * Errors against a reference run. Sensitivities are compared as responses: to a change of each
 * parameter by its own size. A shorter run is compared as far as it goes.
 */
public final class ErrorMeasure {
  /** Shares below which no column counts as smaller, so that an idle parameter decides nothing. */
  public enum Floors {
    OF_SENSITIVITIES(1e-4, 1e-6),
    /** Finite differences resolve less. */
    OF_DIFFERENCES(1e-3, 1e-4);

    private final double ofLargestResponse;
    private final double ofProbe;

    Floors(double ofLargestResponse, double ofProbe) {
      this.ofLargestResponse = ofLargestResponse;
      this.ofProbe = ofProbe;
    }
  }

  /** One cell's spikes count as responding by no less than this share of all cells'. */
  private static final double CELL_FLOOR = 0.1;

  public final Traces reference;

  /** The reference's own, by parameter. */
  public final List<RunDerivative> responses;

  private final ComparedSamples samples;
  private final Floors shares;
  private final double[] traceFloors;
  private final double spikeFloor;

  public ErrorMeasure(
      Traces reference, List<RunDerivative> responses, ComparedSamples samples, Floors shares) {
    this.reference = reference;
    this.responses = responses;
    this.samples = samples;
    this.shares = shares;
    // The floors are the reference's: a run's own columns may be wild, and must not excuse others.
    traceFloors = new double[reference.probes().size()];
    for (int probe = 0; probe < traceFloors.length; probe++) {
      traceFloors[probe] = shares.ofProbe * rms(probe, values(reference, probe));
      for (RunDerivative response : responses) {
        double size = rms(probe, response.traces[probe]);
        traceFloors[probe] = Math.max(traceFloors[probe], shares.ofLargestResponse * size);
      }
    }
    double floor = Floors.OF_SENSITIVITIES.ofProbe;
    for (RunDerivative response : responses) {
      double squares = Arrays.stream(response.spikes).map(x -> x * x).average().orElse(0);
      floor = Math.max(floor, shares.ofLargestResponse * Math.sqrt(squares));
    }
    spikeFloor = floor;
  }

  /** The worst probe's error, which for values is relative to their RMS about their mean. */
  public double ofValues(Traces run) {
    double worst = 0;
    for (int probe = 0; probe < traceFloors.length; probe++) {
      double[] found = values(run, probe);
      double[] wanted = Arrays.copyOf(values(reference, probe), found.length);
      double floor = shares.ofProbe * rms(probe, wanted);
      double mean = Arrays.stream(wanted).average().orElse(0);
      Arrays.setAll(found, i -> found[i] - mean);
      Arrays.setAll(wanted, i -> wanted[i] - mean);
      worst = Math.max(worst, sum(probe, found, wanted, floor).miss().error());
    }
    return worst;
  }

  /** The error of one probe's response. */
  public Miss ofTrace(int probe, RunDerivative found, RunDerivative wanted) {
    return sum(probe, found.traces[probe], wanted.traces[probe], traceFloors[probe]).miss();
  }

  /** That of the worst probe. */
  public Miss ofTraces(RunDerivative found, RunDerivative wanted) {
    Miss worst = Miss.NONE;
    for (int probe = 0; probe < traceFloors.length; probe++) {
      worst = worst.and(ofTrace(probe, found, wanted));
    }
    return worst;
  }

  /** The error of the response of all spikes' times. It is infinite if one comes or goes. */
  public Miss ofSpikes(SpikePairing pairing, RunDerivative found, RunDerivative wanted) {
    return ofSpikes(pairing, found, wanted, spike -> "", spikeFloor);
  }

  /** The same for the worst cell, so that a strong response in one hides no error in another. */
  Miss ofEachCellsSpikes(SpikePairing pairing, RunDerivative found, RunDerivative wanted) {
    Miss.Sum all = new Miss.Sum(0);
    Arrays.stream(wanted.spikes).forEach(response -> all.add(0, response, response));
    double floor = Math.max(spikeFloor, CELL_FLOOR * all.size());
    return ofSpikes(pairing, found, wanted, Spike::cell, floor);
  }

  private static Miss ofSpikes(
      SpikePairing pairing,
      RunDerivative found,
      RunDerivative wanted,
      Function<Spike, String> column,
      double floor) {
    Map<String, Miss.Sum> sums = new HashMap<>();
    for (int i = 0; i < pairing.twins.length; i++) {
      Spike spike = pairing.spikes.get(i);
      if (pairing.twins[i] >= 0) {
        sums.computeIfAbsent(column.apply(spike), unused -> new Miss.Sum(floor))
            .add(spike.time(), found.spikes[i], wanted.spikes[pairing.twins[i]]);
      }
    }
    Miss ofCount =
        pairing
            .firstUnpaired
            .map(spike -> new Miss(Double.POSITIVE_INFINITY, spike.time()))
            .orElse(Miss.NONE);
    return sums.values().stream().map(Miss.Sum::miss).reduce(ofCount, Miss::and);
  }

  private Miss.Sum sum(int probe, double[] found, double[] wanted, double floor) {
    Miss.Sum sum = new Miss.Sum(floor);
    boolean[] isDropped = samples.isDropped[probe];
    for (int i = 0; i < found.length; i++) {
      if (!isDropped[i]) {
        sum.add(samples.times[i], found[i], wanted[i]);
      }
    }
    return sum;
  }

  private double rms(int probe, double[] column) {
    return sum(probe, column, column, 0).size();
  }

  private double[] values(Traces run, int probe) {
    return run.values(reference.probes().get(probe));
  }
}
