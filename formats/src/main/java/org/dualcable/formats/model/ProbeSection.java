package org.dualcable.formats.model;

import java.util.List;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Place;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.SpikeSource;

/** Reads what a run reports: {@code [probes]} and {@code [[detector]]}. */
final class ProbeSection {
  /** The voltage that counts as a spike unless the file gives another, mV. */
  static final double THRESHOLD = -10;

  private ProbeSection() {}

  static void read(ModelReader reader) {
    reader.root.table("probes").values().forEach(value -> probe(reader, value));
    for (ModelTable table : reader.root.tables("detector")) {
      table.allow("at", "threshold");
      Quantity voltage = reader.scope.quantity(table.get("threshold", THRESHOLD), Unit.MV);
      for (Place place : reader.populations.places(table.get("at"))) {
        reader.builder.detector(
            reader.origins.note(new SpikeSource.Threshold(place, voltage), table.self()));
      }
    }
  }

  /** A probe on a population is one for each member: {@code name[0]} and so on. */
  private static void probe(ModelReader reader, Value value) {
    String name = value.checkedName(value.key());
    if (name.equals("t") || (name.startsWith("d(") && name.contains(")/d("))) {
      throw value.error("a probe cannot be called '" + name + "', as another column is");
    }
    Probe probe = value.attempt(() -> Probe.parse(value.name()));
    List<Place> places = reader.populations.places(probe.place(), value);
    reader.count(Limits.COLUMNS, places.size() * (1.0 + reader.bounds.size()), value);
    boolean numbered = reader.populations.isPopulation(probe.place().cell());
    for (int i = 0; i < places.size(); i++) {
      Probe own = reader.origins.note(new Probe(places.get(i), probe.variable()), value);
      reader.builder.probe(numbered ? name + "[" + i + "]" : name, own);
    }
  }
}
