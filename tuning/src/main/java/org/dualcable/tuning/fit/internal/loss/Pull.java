package org.dualcable.tuning.fit.internal.loss;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Compartment;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.Model;
import org.dualcable.solver.Place;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Stimuli;
import org.dualcable.solver.Waveform;
import org.dualcable.tuning.fit.Target;

/**
 * Clamps that pull a model's recorded voltages towards the data. A clamp's conductance is a rate
 * times the cell's capacitance, and follows the parameters that set the capacitance at the probe.
 * Were it fixed, the best fit under it would be a cell with no membrane at all.
 */
final class Pull {
  /** The constant that holds the rate, 1/ms. No name in a model file has a blank. */
  static final String RATE = "fit pull";

  /** The capacitance of 1 µm² at 1 µF/cm², nF. */
  private static final double NANOFARADS = 1e-5;

  private final Model model;
  private final RunSettings settings;
  private final Simulation bare;

  private Pull(Model model, RunSettings settings) {
    this.model = model;
    this.settings = settings;
    bare = Simulation.start(model, settings.withoutSensitivities().withSettling(0));
  }

  /** The model with a clamp for each of the series that is a voltage. */
  static Model addTo(Model model, RunSettings settings, List<TargetTrace> targets) {
    Pull pull = new Pull(model, settings);
    Model.Builder builder = model.toBuilder().constant(RATE, 0);
    for (TargetTrace series : targets) {
      if (series.isRecordedVoltage()) {
        Place place = series.probe.place();
        Quantity conductance = Quantity.named(RATE).mul(pull.capacitance(place));
        Setup clamp = Stimuli.waveformClamp(pull.command(series.target), conductance);
        builder.place(place, clamp.named("fit_pull"));
      }
    }
    return builder.build();
  }

  private Quantity capacitance(Place place) {
    String name = place.cell().isEmpty() ? model.cells().keySet().iterator().next() : place.cell();
    Cell cell = Objects.requireNonNull(model.cells().get(name));
    List<Compartment> all = bare.compartments(name);
    String section = sectionAt(cell, place);
    Compartment local =
        all.stream()
            .filter(each -> each.place().section().equals(section))
            .findFirst()
            .orElse(all.get(0));
    Quantity size =
        property(cell, local, Cell.Property.DIAMETER_SCALE)
            .mul(property(cell, local, Cell.Property.LENGTH_SCALE));
    for (Section own : cell.sections()) {
      if (own.name().equals(section)) {
        size =
            size.mul(own.length())
                .mul(own.diameter().add(own.endDiameter().orElse(own.diameter())));
      }
    }
    double area = all.stream().mapToDouble(Compartment::area).sum();
    return size.mul(NANOFARADS * area / size.value(model::value))
        .mul(property(cell, local, Cell.Property.CM));
  }

  private static String sectionAt(Cell cell, Place place) {
    return cell.morphology()
        .filter(shape -> place.section().equals("sample"))
        .flatMap(
            shape ->
                Optional.ofNullable(shape.samples().get((long) place.x()))
                    .map(location -> shape.branches().get(location.branch()).name()))
        .orElse(place.section());
  }

  /** A property whose default is 1, at a compartment. */
  private static Quantity property(Cell cell, Compartment at, Cell.Property property) {
    List<String> regions = List.of(Cell.ALL, at.region(), at.place().section());
    Quantity value = Quantity.of(1);
    for (Cell.Setting setting : cell.settings()) {
      if (setting.property() == property && regions.contains(setting.region())) {
        value = setting.value();
      }
    }
    return value.evaluate(
        value,
        name -> name.equals(Quantity.DISTANCE) ? Quantity.of(at.distance()) : Quantity.named(name));
  }

  /** All of the data, windows or not, so that the model enters each window in step with them. */
  private Waveform command(Target target) {
    double dt = settings.dt();
    double[] times = target.times();
    double[] values = target.values();
    int count = times.length;
    double[] knots = new double[count + 2];
    double[] levels = new double[count + 2];
    // An implicit step compares its last voltage with the command's mean, half a step older.
    double lead =
        !settings.isAdaptive() && settings.integrator() == Integrator.BACKWARD_EULER ? dt / 2 : 0;
    for (int i = 0; i < count; i++) {
      knots[i + 1] = times[i] - lead;
      levels[i + 1] = values[i];
    }
    knots[0] = knots[1] - (times[0] <= dt ? settings.settling() : 0);
    levels[0] = values[0];
    knots[count + 1] = knots[count] + 2 * dt;
    levels[count + 1] = values[count - 1];
    return Waveform.of(knots, levels);
  }
}
