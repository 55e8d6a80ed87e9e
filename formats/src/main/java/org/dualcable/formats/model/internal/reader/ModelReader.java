package org.dualcable.formats.model.internal.reader;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import org.dualcable.formats.InputException;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.toml.Limits;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Origins;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.formats.nmodl.internal.mechanism.ModLibrary;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Morphology;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.SpikeSource;
import org.dualcable.tuning.fit.Bounds;
import org.dualcable.tuning.fit.Derived;
import org.dualcable.tuning.fit.Prior;
import org.dualcable.tuning.fit.Scale;
import org.dualcable.tuning.homeostasis.Homeostasis;
import org.jspecify.annotations.Nullable;

/** One reading of a file: what its sections share, and what they have built so far. */
public final class ModelReader {
  public final ModelTable root;
  public final Overrides options;
  public final Scope scope = new Scope();
  public final Model.Builder builder = Model.builder();
  public final Populations populations = new Populations();
  public final Map<String, List<SpikeSource>> spikeSources = new LinkedHashMap<>();
  public final Map<String, Bounds> bounds = new LinkedHashMap<>();
  public final Map<String, Scale> scales = new LinkedHashMap<>();
  public final Map<String, Prior> priors = new LinkedHashMap<>();
  public final List<Derived> derived = new ArrayList<>();
  public final List<Homeostasis> homeostasis = new ArrayList<>();
  public final Setups setups;
  public final Origins origins;
  public final Set<String> warnings;

  /** The constants that stand for expressions of parameters in the sweep that is being read. */
  public List<Value> ties = List.of();

  /** Morphologies by their table and options, since populations and sweeps ask for them again. */
  public final Map<Object, Morphology> morphologies;

  /** The files of {@code mod_files} once they are read, which sweeps then share. */
  public @Nullable ModLibrary modLibrary;

  /** Where the builder's placements, synapses and gap junctions came from, in its order. */
  public final List<Value> placements = new ArrayList<>();

  public final List<Value> synapses = new ArrayList<>();
  public final List<Value> junctions = new ArrayList<>();

  private final Map<Limits, Double> counts = new HashMap<>();
  private @Nullable RunSettings settings;

  public ModelReader(ModelTable root, Overrides options) {
    this(root, options, new Origins(), new LinkedHashSet<>(), new HashMap<>());
  }

  private ModelReader(
      ModelTable root,
      Overrides options,
      Origins origins,
      Set<String> warnings,
      Map<Object, Morphology> morphologies) {
    this.root = root;
    this.options = options;
    this.origins = origins;
    this.warnings = warnings;
    this.morphologies = morphologies;
    setups = new Setups(scope, options.mechanisms());
  }

  /** A reader of the same file with other options. */
  public ModelReader again(Overrides other, List<Value> tied) {
    ModelReader next = new ModelReader(root, other, origins, warnings, morphologies);
    next.ties = tied;
    next.modLibrary = modLibrary;
    return next;
  }

  public RunSettings settings() {
    return Objects.requireNonNull(settings, "[run] has not been read yet");
  }

  public void settings(RunSettings changed) {
    settings = changed;
  }

  /** Counts more of something against its limit. */
  public void count(Limits limit, double more, Value place) {
    limit.check(counts.merge(limit, more, Double::sum), place);
  }

  /** The solver's refusal, with the line of the part at fault. */
  public InputException locate(ModelException fault) {
    return origins.locate(fault, root.self().file());
  }

  public void warn(Value place, String cause) {
    warnings.add(String.valueOf(place.error(cause).getMessage()));
  }

  /**
   * Random numbers for the table with this position under its key. Each table has its own stream,
   * so that a change to one leaves the others' numbers alone.
   */
  public Random random(ModelTable table, int position) {
    long seed = table.find("seed").map(scope::seed).orElse(settings().seed());
    long stream = 31L * table.self().key().hashCode() + (table.has("seed") ? -1 : position);
    return new Random(
        new SplittableRandom(new SplittableRandom(seed).nextLong() + stream).nextLong());
  }
}
