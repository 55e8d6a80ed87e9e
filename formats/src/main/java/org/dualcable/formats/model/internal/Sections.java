package org.dualcable.formats.model.internal;

import java.util.List;
import java.util.function.Consumer;
import org.dualcable.formats.model.internal.cells.CellSection;
import org.dualcable.formats.model.internal.cells.ConnectionSection;
import org.dualcable.formats.model.internal.cells.HomeostasisSection;
import org.dualcable.formats.model.internal.cells.IgnoredModValues;
import org.dualcable.formats.model.internal.cells.ModFileSection;
import org.dualcable.formats.model.internal.cells.OverruledIonValues;
import org.dualcable.formats.model.internal.cells.PatchSection;
import org.dualcable.formats.model.internal.cells.ProbeSection;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.run.CoarseSettleSection;
import org.dualcable.formats.model.internal.run.DerivedSection;
import org.dualcable.formats.model.internal.run.NameSection;
import org.dualcable.formats.model.internal.run.RunSection;
import org.dualcable.formats.model.internal.run.StepChoice;
import org.dualcable.formats.model.internal.stimuli.SpikeSourceSection;
import org.dualcable.formats.model.internal.stimuli.StimulusSection;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Origins;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;

/** Reads the sections that make the model, in turn. */
public final class Sections {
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

  private Sections() {}

  public static Model read(ModelReader reader) {
    ModelTable root = reader.root;
    Origins origins = reader.origins;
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
      PARTS.forEach(part -> part.read.accept(reader));
      Model model = reader.builder.build();
      origins.noteAll(model.placements(), reader.placements);
      origins.noteAll(model.synapses(), reader.synapses);
      origins.noteAll(model.gapJunctions(), reader.junctions);
      StepChoice.settle(reader, model);
      IgnoredModValues.warn(reader, model);
      OverruledIonValues.warn(reader, model);
      return model;
    } catch (ModelException fault) {
      throw reader.locate(fault);
    }
  }
}
