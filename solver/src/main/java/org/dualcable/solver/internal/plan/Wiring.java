package org.dualcable.solver.internal.plan;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.SpikeSource;
import org.dualcable.solver.internal.support.Gaussian;

/** Where spikes are detected or given, and which synapses they go to. */
public final class Wiring {
  /** mV; low enough for the small spikes of a depolarised cell. */
  private static final double DEFAULT_THRESHOLD = -10;

  /** A threshold at a site, with its connections by index. */
  public static final class Detector {
    public final Site site;
    public final Quantity threshold;
    public final List<Integer> connections = new ArrayList<>();
    public boolean reported;

    /** Its position in {@link Wiring#allDetectors}, and whether it has connections elsewhere. */
    public final int number;

    public boolean reachesOtherThreads;
    private final boolean followsEvents;

    /** Whether a threshold event at the site gives its spikes, in place of the voltage. */
    public boolean followsEvents() {
      return followsEvents;
    }

    Detector(Site site, Quantity threshold, int number) {
      this.number = number;
      followsEvents =
          threshold.isNumber()
              && threshold.value(unused -> 0) == DEFAULT_THRESHOLD
              && site.emitsSpikes();
      this.site = site;
      this.threshold = threshold;
    }
  }

  /** Given spike times, with their connections by index. */
  public record Train(List<Quantity> times, List<Integer> connections) {
    /** Stands for the times, at the model's own values, in a checkpoint. */
    public long digest(Model model) {
      long digest = 0;
      for (Quantity time : times) {
        digest = Gaussian.mix(digest + 1 + Double.doubleToLongBits(time.value(model::value)));
      }
      return digest;
    }
  }

  public final List<Group.Slot> connections = new ArrayList<>();

  /** By connection. */
  public final Column weights;

  public final Column delays;

  public final List<Detector> detectors;

  /** Those of other threads' cells too, in an order that is the same on every thread. */
  public final List<Detector> allDetectors;

  public final List<Train> trains = new ArrayList<>();
  public final Column thresholds;

  /** Each detector's voltage at the start of the step. */
  public final Plan.Gather previous;

  private final Map<Integer, Integer> eventDetectors = new HashMap<>();
  private final Map<List<Object>, Detector> distinct = new LinkedHashMap<>();

  Wiring(Assembly assembly, Columns columns) {
    Set<Integer> reporting = new HashSet<>();
    for (SpikeSource.Threshold threshold : assembly.model.detectors()) {
      Site site = assembly.locate(threshold.place(), threshold);
      detector(site, threshold.voltage()).reported = true;
      reporting.add(site.cell);
    }
    for (List<Site> cell : assembly.sites) {
      Site soma = cell.get(cell.get(0).mesh.somaMiddle().index);
      if (!reporting.contains(soma.cell)) {
        Site origin =
            soma.emitsSpikes()
                ? soma
                : cell.stream().filter(Site::emitsSpikes).findFirst().orElse(soma);
        detector(origin, Quantity.of(DEFAULT_THRESHOLD)).reported = true;
      }
    }
    Map<SpikeSource, Train> bySource = new IdentityHashMap<>();
    for (Assembly.Connection connection : assembly.connections) {
      SpikeSource source = connection.synapse().from();
      boolean isHere = connection.site().isSimulated();
      if (source instanceof SpikeSource.Threshold threshold) {
        Site from = assembly.locate(threshold.place(), connection.synapse());
        Detector detector = detector(from, threshold.voltage());
        detector.reachesOtherThreads |= !isHere;
        if (isHere) {
          detector.connections.add(connections.size());
        }
      }
      if (!isHere) {
        continue;
      }
      if (source instanceof SpikeSource.Times given) {
        Train train =
            bySource.computeIfAbsent(source, unused -> new Train(given.times(), new ArrayList<>()));
        if (train.connections.isEmpty()) {
          trains.add(train);
        }
        train.connections.add(connections.size());
      }
      Instance own = connection.instance();
      own.slot = Objects.requireNonNull(own.leader == null ? own.slot : own.leader.slot);
      connections.add(own.slot);
    }
    weights =
        columns.fixed(assembly.connections, each -> each.site(), each -> each.instance().weight);
    delays =
        columns.fixed(assembly.connections, each -> each.site(), each -> each.instance().delay);
    allDetectors = List.copyOf(distinct.values());
    detectors = allDetectors.stream().filter(detector -> detector.site.isSimulated()).toList();
    for (int i = 0; i < detectors.size(); i++) {
      if (detectors.get(i).followsEvents) {
        eventDetectors.put(detectors.get(i).site.index, i);
      }
    }
    thresholds =
        columns.fixed(detectors, detector -> detector.site, detector -> detector.threshold);
    previous =
        new Plan.Gather(columns.add(Column.Kind.STATE, detectors.size()), thresholds.nodes, true);
  }

  /** The index of the detector that follows the threshold events at a node, or -1. */
  public int eventDetector(int node) {
    return eventDetectors.getOrDefault(node, -1);
  }

  private Detector detector(Site site, Quantity threshold) {
    Object level = threshold.isNumber() ? threshold.value(unused -> 0) : threshold;
    return distinct.computeIfAbsent(
        List.of(site, level), unused -> new Detector(site, threshold, distinct.size()));
  }
}
