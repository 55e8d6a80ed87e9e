package org.dualcable.formats.model;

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
import java.util.function.Consumer;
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

/** Reads a file's sections in turn, and holds what they share. */
final class ModelReader {
  /** Format 2 is format 1 with adaptive steps by default. */
  private static final long NEWEST_FORMAT = 2;

  /** A part of the file: how it is read, and its top-level keys. */
  private record Part(Consumer<ModelReader> read, List<String> keys) {
    Part(Consumer<ModelReader> read, String... keys) {
      this(read, List.of(keys));
    }
  }

  /** In the order in which they are read. Those that do nothing here are read from the result. */
  private static final List<Part> PARTS =
      List.of(
          new Part(NameSection::read, "parameters", "constants"),
          new Part(DerivedSection::read, "derived"),
          new Part(RunSection::read, "run"),
          new Part(CoarseSettleSection::read, "coarse_settle"),
          new Part(ModFileSection::read, "mod_files", "function_tables", "mod_options"),
          new Part(PatchSection::read, "patch"),
          new Part(CellSection::read, "cell"),
          new Part(StimulusSection::read, "stimulus"),
          new Part(SpikeSourceSection::read, "spike_source"),
          new Part(ConnectionSection::read, "synapse", "gap_junction"),
          new Part(ProbeSection::read, "probes", "detector"),
          new Part(HomeostasisSection::read, "homeostasis"),
          new Part(reader -> {}, "format", "sweep", "recording", "curve", "fit"));

  final ModelTable root;
  final ModelOptions options;
  final Scope scope = new Scope();
  final Model.Builder builder = Model.builder();
  final Populations populations = new Populations();
  final Map<String, List<SpikeSource>> spikeSources = new LinkedHashMap<>();
  final Map<String, Bounds> bounds = new LinkedHashMap<>();
  final Map<String, Scale> scales = new LinkedHashMap<>();
  final Map<String, Prior> priors = new LinkedHashMap<>();
  final List<Derived> derived = new ArrayList<>();
  final List<Homeostasis> homeostasis = new ArrayList<>();
  final Setups setups;
  final Origins origins;
  final Set<String> warnings;

  /** The constants that stand for expressions of parameters in the sweep that is being read. */
  List<Value> ties = List.of();

  /** Morphologies by their table and options, since populations and sweeps ask for them again. */
  final Map<Object, Morphology> morphologies;

  /** The files of {@code mod_files} once they are read, which sweeps then share. */
  @Nullable ModLibrary modLibrary;

  /** Where the builder's placements, synapses and gap junctions came from, in its order. */
  final List<Value> placements = new ArrayList<>();

  final List<Value> synapses = new ArrayList<>();
  final List<Value> junctions = new ArrayList<>();

  private final Map<Limits, Double> counts = new HashMap<>();
  private @Nullable RunSettings settings;

  ModelReader(ModelTable root, ModelOptions options) {
    this(root, options, new Origins(), new LinkedHashSet<>(), new HashMap<>());
  }

  private ModelReader(
      ModelTable root,
      ModelOptions options,
      Origins origins,
      Set<String> warnings,
      Map<Object, Morphology> morphologies) {
    this.root = root;
    this.options = options;
    this.origins = origins;
    this.warnings = warnings;
    this.morphologies = morphologies;
    setups = new Setups(scope, options.mechanisms);
  }

  /** A reader of the same file with other options. */
  ModelReader again(ModelOptions other, List<Value> tied) {
    ModelReader next = new ModelReader(root, other, origins, warnings, morphologies);
    next.ties = tied;
    next.modLibrary = modLibrary;
    return next;
  }

  Model read() {
    if (root.values().isEmpty()) {
      throw root.error("the file is empty; a model starts with format = " + NEWEST_FORMAT);
    }
    Value format = root.getFirst("format");
    if (!(format.raw() instanceof Long version)) {
      throw format.expected("the number 1 or 2");
    }
    if (version < 1 || version > NEWEST_FORMAT) {
      throw format.error("this dualcable reads formats 1 and 2, not format " + version);
    }
    root.allow(PARTS.stream().flatMap(part -> part.keys.stream()).toList());
    try {
      PARTS.forEach(part -> part.read.accept(this));
      Model model = builder.build();
      origins.noteAll(model.placements(), placements);
      origins.noteAll(model.synapses(), synapses);
      origins.noteAll(model.gapJunctions(), junctions);
      StepChoice.settle(this, model);
      IgnoredModValues.warn(this, model);
      OverruledIonValues.warn(this, model);
      return model;
    } catch (ModelException fault) {
      throw origins.locate(fault, format.file());
    }
  }

  RunSettings settings() {
    return Objects.requireNonNull(settings, "[run] has not been read yet");
  }

  void settings(RunSettings changed) {
    settings = changed;
  }

  /** Counts more of something against its limit. */
  void count(Limits limit, double more, Value place) {
    limit.check(counts.merge(limit, more, Double::sum), place);
  }

  void warn(Value place, String cause) {
    warnings.add(String.valueOf(place.error(cause).getMessage()));
  }

  /**
   * Random numbers for the table with this position under its key. Each table has its own stream,
   * so that a change to one leaves the others' numbers alone.
   */
  Random random(ModelTable table, int position) {
    long seed = table.find("seed").map(RunSection.seed(scope)).orElse(settings().seed());
    long stream = 31L * table.self().key().hashCode() + (table.has("seed") ? -1 : position);
    return new Random(
        new SplittableRandom(new SplittableRandom(seed).nextLong() + stream).nextLong());
  }
}
