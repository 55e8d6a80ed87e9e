package org.dualcable.formats.model.internal.sweeps;

import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.stimuli.Commands;
import org.dualcable.formats.model.internal.stimuli.Waveforms;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.recording.Stimulus;
import org.dualcable.formats.recording.Sweep;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Command;
import org.dualcable.solver.Model;
import org.dualcable.solver.PatchClamp;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Stimuli;
import org.dualcable.solver.Waveform;

/** Plays the stimuli of a {@code [[recording]]} into a model, one sweep at a time. */
record RecordedStimuli(ModelReader reader, Model model, ModelTable table, Targets targets) {
  /** Holding potentials this close, in mV, differ only by the noise of a recorded command. */
  private static final double SAME_LEVEL = 1;

  Model stimulated(Sweep sweep, RunSettings settings) {
    if (model.patch().isPresent()) {
      return commanded(model.patch().get(), sweep, settings);
    }
    if (sweep.stimulus().isEmpty()) {
      if (model.placements().isEmpty()) {
        reader.warn(table.self(), "the file stores no stimulus, and the model has none");
      }
      return model;
    }
    Waveform waveform = held(sweep.stimulus().get(), settings);
    Quantity resistance = reader.scope.quantity(table.get("resistance", 1e-3), Unit.MEGOHM);
    Setup electrode =
        sweep.isVoltageClamp()
            ? Stimuli.waveformClamp(waveform, resistance.divInto(1)).named("voltage_clamp")
            : Stimuli.waveform(waveform);
    Model.Builder builder = model.toBuilder();
    table
        .find("at")
        .map(reader.populations::places)
        .orElse(List.of(targets.probe(table).place()))
        .forEach(place -> builder.place(place, electrode));
    Model stimulated = builder.build();
    List<Model.Placement> all = stimulated.placements();
    all.subList(model.placements().size(), all.size())
        .forEach(placement -> reader.origins.note(placement, table.self()));
    return stimulated;
  }

  /** A patch under the recording's command, or under its own if the recording has none. */
  private Model commanded(PatchClamp patch, Sweep sweep, RunSettings settings) {
    if (sweep.stimulus().isEmpty() || !sweep.isVoltageClamp()) {
      if (patch.command().segments().isEmpty() && sweep.isVoltageClamp()) {
        throw table.error(
            "the file stores no command; give it a stimulus_file, or the patch a command");
      }
      return model;
    }
    if (!patch.command().segments().isEmpty()) {
      reader.warn(table.self(), "the recording's own command takes the place of the patch's");
    }
    Command command =
        Command.EMPTY.then(Waveforms.reachedAtJumps(held(sweep.stimulus().get(), settings)));
    Model commanded = Commands.applied(reader, model, command, table.self());
    double holding = commanded.patch().orElseThrow().holding().value(model::value);
    double first = sweep.stimulus().get().values()[0];
    if (Math.abs(holding - first) > SAME_LEVEL) {
      reader.warn(
          table.self(),
          "the command begins at %s mV, but the channels start as if held at %s; without 'holding' they follow the recording"
              .formatted(NumberText.brief(first), NumberText.brief(holding)));
    }
    return commanded;
  }

  /** The stimulus, with its holding level through the settling and to the run's end. */
  private static Waveform held(Stimulus stimulus, RunSettings settings) {
    double[] times = stimulus.times();
    double[] values = stimulus.values();
    double first = Math.min(times[0], -settings.settling() - settings.dt());
    double last = Math.max(times[times.length - 1], settings.duration() + settings.dt());
    return Waveform.of(
        framed(first, times, last), framed(values[0], values, values[values.length - 1]));
  }

  private static double[] framed(double first, double[] middle, double last) {
    return Stream.of(DoubleStream.of(first), DoubleStream.of(middle), DoubleStream.of(last))
        .flatMapToDouble(part -> part)
        .toArray();
  }
}
