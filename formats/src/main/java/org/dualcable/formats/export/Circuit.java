package org.dualcable.formats.export;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.formats.internal.results.Json;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.equations.Equations.Address;

/** What the host builds and records, whichever host it is. {@code circuit.py} reads it back. */
final class Circuit {
  /** A node, which follows its parent. Capacitance is nF, and conductance to the parent µS. */
  record Node(String place, int parent, double capacitance, double conductance) {}

  /** The mechanism whose current is {@code own v + other v_peer}. */
  private static final String COUPLING = "coupling";

  private final List<Json> cells = new ArrayList<>();
  private final List<Json> mechanisms = new ArrayList<>();
  private final List<Json> columns = new ArrayList<>();
  private boolean hasCoupling;
  private boolean hasSignals;

  boolean hasCoupling() {
    return hasCoupling;
  }

  boolean hasSignals() {
    return hasSignals;
  }

  /** Adds a cell, and returns its index. */
  int cell(String name, double voltage, List<Node> nodes) {
    return cell(name, voltage, nodes, new double[0]);
  }

  /** Adds a node whose voltage at the start of each step is given. */
  Address player(String name, double[] series) {
    Address at = new Address(cell(name, series[0], List.of(new Node("", -1, 0, 0)), series), 0);
    couple(at, 1, at, 0);
    return at;
  }

  /** Adds a mechanism, and returns its index. */
  int mechanism(
      String name, Address at, Address peer, Map<String, Double> values, List<Address> signals) {
    mechanisms.add(
        new Json()
            .put("name", name)
            .put("at", pair(at))
            .put("peer", pair(peer))
            .put("values", values)
            .put("signals", signals.stream().map(Circuit::pair).toList()));
    hasSignals |= !signals.isEmpty();
    return mechanisms.size() - 1;
  }

  /** Adds an outward current of {@code own} µS times the node's voltage, and so for the peer's. */
  void couple(Address at, double own, Address peer, double other) {
    if (own != 0 || other != 0) {
      Map<String, Double> values = new LinkedHashMap<>(Map.of("own", own));
      values.put("other", other);
      hasCoupling = true;
      mechanism(COUPLING, at, peer, values, List.of());
    }
  }

  /** Adds a column of the traces, which a mechanism has {@code lag} steps late. */
  void column(String name, int mechanism, String output, int lag) {
    columns.add(
        new Json()
            .put("name", name)
            .put("mechanism", mechanism)
            .put("output", output)
            .put("lag", lag));
  }

  String json(RunSettings settings, List<String> files) {
    return Json.document()
        .put("dt", settings.dt())
        .put("settling_steps", Clock.settling(settings))
        .put("duration", settings.duration())
        .put("sample_interval", settings.sampleInterval())
        .put("files", files)
        .put("columns", columns)
        .put("cells", cells)
        .put("mechanisms", mechanisms)
        .toString();
  }

  private int cell(String name, double voltage, List<Node> nodes, double[] series) {
    List<Object> rows = new ArrayList<>();
    nodes.forEach(n -> rows.add(List.of(n.place(), n.parent(), n.capacitance(), n.conductance())));
    cells.add(
        new Json()
            .put("name", name)
            .put("voltage", voltage)
            .put("nodes", rows)
            .put("series", series));
    return cells.size() - 1;
  }

  private static List<Integer> pair(Address address) {
    return List.of(address.cell(), address.node());
  }
}
