package org.dualcable.solver.internal.plan;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.SpikeSource;

/** Where spikes are detected or given, and which synapses they go to. */
public final class Wiring {
  /** mV; low enough for the small spikes of a depolarised cell. */
  private static final double DEFAULT_THRESHOLD = -10;

  /** A threshold at a site, with its connections by index. */
  public static final class Detector {
    public final Site site;
    final Quantity threshold;
    public final List<Integer> connections = new ArrayList<>();
    public boolean reported;

    Detector(Site site, Quantity threshold) {
      this.site = site;
      this.threshold = threshold;
    }
  }

  /** Given spike times, with their connections by index. */
  public record Train(List<Quantity> times, List<Integer> connections) {}

  public final List<Group.Slot> connections = new ArrayList<>();
  public final List<Detector> detectors;
  public final List<Train> trains = new ArrayList<>();
  public final Column thresholds;

  /** Each detector's voltage at the start of the step. */
  public final Plan.Gather previous;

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
        detector(soma, Quantity.of(DEFAULT_THRESHOLD)).reported = true;
      }
    }
    Map<SpikeSource, Train> bySource = new IdentityHashMap<>();
    for (Assembly.Connection connection : assembly.connections) {
      SpikeSource source = connection.synapse().from();
      if (!connection.site().isSimulated()) {
        continue;
      }
      if (source instanceof SpikeSource.Threshold threshold) {
        Site from = assembly.locate(threshold.place(), connection.synapse());
        detector(from, threshold.voltage()).connections.add(connections.size());
      } else if (source instanceof SpikeSource.Times given) {
        Train train =
            bySource.computeIfAbsent(source, unused -> new Train(given.times(), new ArrayList<>()));
        if (train.connections.isEmpty()) {
          trains.add(train);
        }
        train.connections.add(connections.size());
      }
      connections.add(Objects.requireNonNull(connection.instance().slot));
    }
    detectors = distinct.values().stream().filter(detector -> detector.site.isSimulated()).toList();
    thresholds =
        columns.fixed(detectors, detector -> detector.site, detector -> detector.threshold);
    previous =
        new Plan.Gather(columns.add(Column.Kind.STATE, detectors.size()), thresholds.nodes, true);
  }

  private Detector detector(Site site, Quantity threshold) {
    Object level = threshold.isNumber() ? threshold.value(unused -> 0) : threshold;
    return distinct.computeIfAbsent(List.of(site, level), unused -> new Detector(site, threshold));
  }
}
