package org.dualcable.formats.model.internal.stimuli;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.toml.Limits;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.SpikeSource;

/** Reads {@code [[spike_source]]}: spikes at given, regular or random times. */
public final class SpikeSourceSection {
  private enum Kind {
    TIMES("times"),
    REGULAR("interval", "start", "duration", "spikes"),
    POISSON("rate", "start", "duration", "spikes");

    @SuppressWarnings("ImmutableEnumChecker") // The list cannot be changed.
    final List<String> keys;

    Kind(String... own) {
      keys = Stream.concat(Stream.of("name", "kind", "count", "seed"), Stream.of(own)).toList();
    }
  }

  private final ModelReader reader;
  private final Scope scope;
  private final ModelTable table;

  private SpikeSourceSection(ModelReader reader, ModelTable table) {
    this.reader = reader;
    this.table = table;
    scope = reader.scope;
  }

  public static void read(ModelReader reader) {
    int position = 0;
    for (ModelTable table : reader.root.tables("spike_source")) {
      new SpikeSourceSection(reader, table).addSources(reader.random(table, position++));
    }
  }

  private void addSources(Random random) {
    Kind kind =
        (table.has("times") ? table.get("kind", "times") : table.getFirst("kind"))
            .choice(Kind.class);
    Value name = table.allow(kind.keys).get("name");
    if (name.name().chars().anyMatch(c -> "()[]".indexOf(c) >= 0)) {
      throw name.error("a spike source's name cannot have any of ( ) [ ] in it");
    }
    int count = (int) scope.integer(table.get("count", 1L), 1, Limits.CELLS.most);
    reader.count(Limits.CELLS, count, table.self());
    List<SpikeSource> sources =
        scope.members.forEach(count, random, index -> source(kind, index == 0 ? count : 0));
    if (reader.spikeSources.putIfAbsent(name.name(), sources) != null) {
      throw name.error("two spike sources are called '" + name.name() + "'");
    }
  }

  private SpikeSource source(Kind kind, int copies) {
    List<Quantity> times;
    if (kind == Kind.TIMES) {
      times = table.get("times").list().stream().map(this::time).toList();
      reader.count(Limits.SPIKES, (double) copies * times.size(), table.self());
    } else {
      times = train(kind == Kind.POISSON, copies);
    }
    return new SpikeSource.Times(times);
  }

  private Quantity time(Value value) {
    Quantity time = scope.quantity(value, Unit.MS);
    if (time.names().contains(Quantity.DISTANCE) || scope.evaluate(time) < 0) {
      throw value.expected("a time from 0 on");
    }
    return time;
  }

  /** The spikes lie at start + x interval, for fixed x, so they have sensitivities to both. */
  private List<Quantity> train(boolean poisson, int copies) {
    table.allowOneOf("spikes", "duration");
    Value pace = table.get(poisson ? "rate" : "interval");
    Quantity given = scope.quantity(pace, poisson ? Unit.HZ : Unit.MS);
    if (given.names().contains(Quantity.DISTANCE)
        || !(scope.evaluate(given) >= (poisson ? 0 : Double.MIN_NORMAL))) {
      throw pace.expected("positive");
    }
    Quantity interval = poisson ? given.divInto(1000) : given;
    Quantity start = time(table.get("start", 0L));
    long most =
        table.has("spikes")
            ? scope.integer(table.get("spikes"), 0, Limits.SPIKES.most)
            : Long.MAX_VALUE;
    double end =
        table.has("spikes") ? Double.POSITIVE_INFINITY : intervalsThatFit(pace, start, interval);
    Limits.SPIKES.check(copies * Math.min((double) most, end), pace);
    // A stream for each train, so that a longer run keeps the spikes of a shorter one.
    Random random = new Random(poisson ? Double.doubleToLongBits(scope.draw()) : 0);
    List<Quantity> times = new ArrayList<>();
    for (double x = poisson ? gap(random) : 0;
        x < end && times.size() < most;
        x += poisson ? gap(random) : 1) {
      reader.count(Limits.SPIKES, 1, pace);
      times.add(start.add(interval.mul(x)));
    }
    return times;
  }

  private double intervalsThatFit(Value pace, Quantity start, Quantity interval) {
    Quantity span = start.subFrom(reader.settings().duration());
    if (table.has("duration")) {
      span = span.min(time(table.get("duration")));
    }
    Quantity fit = span.div(interval);
    if (fit.names().stream().anyMatch(scope.names::isParameter)) {
      throw pace.error("a train that depends on a parameter needs a fixed number of 'spikes'");
    }
    return scope.freeze(pace, fit) - 1e-9;
  }

  private static double gap(Random random) {
    return -StrictMath.log1p(-random.nextDouble());
  }
}
