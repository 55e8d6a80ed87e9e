package org.dualcable.formats.model.internal.cells;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Spelling;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.mechanisms.Unit;
import org.dualcable.mechanisms.catalogue.Catalogue;
import org.dualcable.solver.Place;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Setup;
import org.dualcable.solver.SpikeSource;

/** Reads {@code [[synapse]]} and {@code [[gap_junction]]}, between cells or populations. */
public final class ConnectionSection {
  private static final List<String> SYNAPSE_KEYS =
      keys("from", "to", "mechanism", "weight", "delay", "threshold");
  private static final List<String> JUNCTION_KEYS = keys("between", "mechanism");
  private static final Pattern MEMBER = Pattern.compile("(.*)\\[(\\d{1,9})]");

  private record Strength(Setup setup, Quantity weight, Quantity delay) {}

  private final ModelReader reader;
  private final Scope scope;
  private final ModelTable table;
  private final Random random;

  private ConnectionSection(ModelReader reader, ModelTable table, int position) {
    this.reader = reader;
    this.table = table;
    scope = reader.scope;
    random = reader.random(table, position);
  }

  private static List<String> keys(String... own) {
    return Stream.concat(Stream.of(own), Connectivity.KEYS.stream()).toList();
  }

  public static void read(ModelReader reader) {
    List<ModelTable> synapses = reader.root.tables("synapse");
    for (int i = 0; i < synapses.size(); i++) {
      new ConnectionSection(reader, synapses.get(i), i).addSynapses();
    }
    List<ModelTable> junctions = reader.root.tables("gap_junction");
    for (int i = 0; i < junctions.size(); i++) {
      new ConnectionSection(reader, junctions.get(i), i).addJunctions();
    }
  }

  private void addSynapses() {
    Setup bare = reader.setups.point(table.getFirst("mechanism"));
    // Read first, so that a misspelt key is reported as that and not as a missing one.
    IntFunction<List<Strength>> strength =
        scope.members.forAnyCount(
            random,
            () ->
                new Strength(
                    reader.setups.configure(bare, table, SYNAPSE_KEYS),
                    scope.quantity(table.get("weight"), weightUnit(bare)),
                    scope.quantity(table.get("delay", 1L), Unit.MS)));
    Value from = table.get("from");
    List<Place> places = from.string().contains("(") ? reader.populations.places(from) : List.of();
    List<SpikeSource> sources = places.isEmpty() ? spikeSources(from) : thresholds(places);
    List<Place> targets = reader.populations.places(table.get("to"));
    int[][] chosen =
        new Connectivity(reader, table, sources.size(), own(places, targets), false, random)
            .choose();
    Iterator<Strength> strengths = strength.apply(total(chosen)).iterator();
    Value origin = table.self();
    for (int target = 0; target < chosen.length; target++) {
      for (int source : chosen[target]) {
        Strength next = strengths.next();
        reader.builder.synapse(
            sources.get(source), targets.get(target), next.setup, next.weight, next.delay);
        reader.synapses.add(origin);
      }
    }
  }

  /** A mechanism declares no unit for its weight, and only the built-in ones' is known. */
  private Unit weightUnit(Setup setup) {
    return Catalogue.all().contains(setup.mechanism()) ? Unit.US : Scope.ANY_UNIT;
  }

  private List<SpikeSource> thresholds(List<Place> places) {
    Quantity voltage = scope.quantity(table.get("threshold", ProbeSection.THRESHOLD), Unit.MV);
    return places.stream()
        .<SpikeSource>map(place -> new SpikeSource.Threshold(place, voltage))
        .toList();
  }

  private List<SpikeSource> spikeSources(Value from) {
    Matcher member = MEMBER.matcher(from.name());
    String name = member.matches() ? member.group(1) : from.name();
    List<SpikeSource> all = reader.spikeSources.get(name);
    if (all == null) {
      throw from.error(
          "'from' is a place like pre.soma(0.5) or a spike source, and this is an "
              + Spelling.unknown("spike source", name, reader.spikeSources.keySet()));
    }
    if (table.has("threshold")) {
      throw table.get("threshold").error("a synapse from a spike source has no threshold");
    }
    if (!member.matches()) {
      return all;
    }
    int index = Integer.parseInt(member.group(2));
    if (index >= all.size()) {
      throw from.invalid("the last of " + name + " is " + name + "[" + (all.size() - 1) + "]");
    }
    return List.of(all.get(index));
  }

  private void addJunctions() {
    Setup bare = reader.setups.point(table.get("mechanism", "gap"));
    IntFunction<List<Setup>> setup =
        scope.members.forAnyCount(
            random, () -> reader.setups.configure(bare, table, JUNCTION_KEYS));
    List<Value> between = table.get("between").list();
    if (between.size() != 2) {
      throw table.get("between").error("between must be a list of two places");
    }
    List<Place> ones = reader.populations.places(between.get(0));
    List<Place> others = reader.populations.places(between.get(1));
    boolean undirected = ones.size() > 1 && ones.equals(others);
    int[][] chosen =
        new Connectivity(reader, table, ones.size(), own(ones, others), undirected, random)
            .choose();
    Iterator<Setup> setups = setup.apply(total(chosen)).iterator();
    Value origin = table.self();
    for (int other = 0; other < chosen.length; other++) {
      for (int one : chosen[other]) {
        reader.builder.gapJunction(ones.get(one), others.get(other), setups.next());
        reader.junctions.add(origin);
      }
    }
  }

  /** For each target, the source in the same cell, or -1. Two single places are always joined. */
  private static int[] own(List<Place> sources, List<Place> targets) {
    Map<String, Integer> indices = new HashMap<>();
    for (int i = 0; i < sources.size() && sources.size() + targets.size() > 2; i++) {
      indices.put(sources.get(i).cell(), i);
    }
    return targets.stream().mapToInt(target -> indices.getOrDefault(target.cell(), -1)).toArray();
  }

  private static int total(int[][] chosen) {
    return Arrays.stream(chosen).mapToInt(sources -> sources.length).sum();
  }
}
