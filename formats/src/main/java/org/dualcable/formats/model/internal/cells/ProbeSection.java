package org.dualcable.formats.model.internal.cells;

import java.util.Comparator;
import java.util.List;
import org.dualcable.formats.InputException;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.toml.Limits;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Spelling;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Compartment;
import org.dualcable.solver.PatchClamp;
import org.dualcable.solver.Place;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.SpikeSource;

/** Reads what a run reports: {@code [probes]} and {@code [[detector]]}. */
public final class ProbeSection {
  /** The voltage that counts as a spike unless the file gives another, mV. */
  public static final double THRESHOLD = -10;

  private ProbeSection() {}

  public static void read(ModelReader reader) {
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
    boolean onPatch = reader.root.has("patch") && !value.name().contains(").");
    Probe probe =
        onPatch
            ? new Probe(PatchClamp.PLACE, value.name())
            : value.raw() instanceof ModelTable table
                ? atDistance(reader, table)
                : value.attempt(() -> Probe.parse(value.name()));
    if (reader.root.has("patch") && name.equals("i")) {
      if (!probe.variable().equals("i")) {
        throw value.error("the probe i is the patch's summed current; give this another name");
      }
      return;
    }
    List<Place> places = reader.populations.places(probe.place(), value);
    reader.count(Limits.COLUMNS, places.size() * (1.0 + reader.bounds.size()), value);
    boolean numbered = reader.populations.isPopulation(probe.place().cell());
    for (int i = 0; i < places.size(); i++) {
      Probe own = reader.origins.note(new Probe(places.get(i), probe.variable()), value);
      reader.builder.probe(numbered ? name + "[" + i + "]" : name, own);
    }
  }

  /** Of the compartments of a region that lie so far from the soma's middle, the thickest. */
  private static Probe atDistance(ModelReader reader, ModelTable table) {
    table.allow("cell", "region", "distance", "variable");
    String cell = table.get("cell", "").string();
    String member = reader.populations.cells(cell, table.self()).get(0);
    Value region = table.get("region");
    double distance = reader.scope.number(table.get("distance"), Unit.UM);
    RunSettings bare = reader.settings().withoutSensitivities().withSettling(0);
    List<Compartment> all = Simulation.start(reader.builder.build(), bare).compartments(member);
    List<Compartment> own =
        all.stream()
            .filter(each -> each.area() > 0 && each.region().equals(region.string()))
            .toList();
    if (own.isEmpty()) {
      List<String> regions = all.stream().map(Compartment::region).distinct().toList();
      throw region.error(Spelling.unknown("region", region.string(), regions));
    }
    Place place =
        own.stream()
            .filter(each -> Math.abs(each.distance() - distance) <= halfLength(each))
            .max(Comparator.comparingDouble(Compartment::diameter))
            .orElseThrow(() -> outOfReach(table.get("distance"), region.string(), own))
            .place();
    return new Probe(
        new Place(cell, place.section(), place.x()), table.get("variable", "v").name());
  }

  /** That of the cylinder with its area, which is never too short, and a little for rounding. */
  private static double halfLength(Compartment compartment) {
    return (1 + 1e-9) * compartment.area() / (2 * Math.PI * compartment.diameter());
  }

  private static InputException outOfReach(Value distance, String region, List<Compartment> own) {
    double from =
        own.stream().mapToDouble(each -> each.distance() - halfLength(each)).min().orElse(0);
    double to =
        own.stream().mapToDouble(each -> each.distance() + halfLength(each)).max().orElse(0);
    return distance.invalid(
        "no compartment of %s lies there; it reaches from %s to %s um"
            .formatted(
                region, NumberText.rounded(Math.max(0, from), 4), NumberText.rounded(to, 4)));
  }
}
