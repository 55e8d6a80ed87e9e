package org.dualcable.tuning.fit;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.dualcable.solver.Command;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Place;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Setup;

/** One run of the model, with the data that it should match. Immutable. */
public final class FitSweep {
  /** What is run in place of the problem's model and settings. */
  private record Variant(Model model, RunSettings settings) {}

  private final String name;
  private final Map<String, Double> constants;
  private final List<Model.Placement> stimuli;
  private final List<Target> targets;
  private final boolean heldOut;
  private final Optional<Variant> variant;
  private final Optional<Command> command;

  private FitSweep(
      String name,
      Map<String, Double> constants,
      List<Model.Placement> stimuli,
      List<Target> targets,
      boolean heldOut,
      Optional<Variant> variant,
      Optional<Command> command) {
    this.name = name;
    this.constants = Collections.unmodifiableMap(new LinkedHashMap<>(constants));
    this.stimuli = List.copyOf(stimuli);
    this.targets = List.copyOf(targets);
    this.heldOut = heldOut;
    this.variant = variant;
    this.command = command;
  }

  /** A sweep of the model as it is, with at least one target. */
  public static FitSweep of(String name, Target... targets) {
    return of(name, List.of(targets));
  }

  /** The same, from a list. */
  public static FitSweep of(String name, List<Target> targets) {
    if (targets.isEmpty()) {
      throw new ModelException("sweep '" + name + "' has no target");
    }
    if (targets.stream().map(each -> each.curve().isPresent()).distinct().count() > 1) {
      throw new ModelException(
          "sweep '" + name + "' has both curves and traces; give each its own");
    }
    return new FitSweep(
        name, Map.of(), List.of(), targets, false, Optional.empty(), Optional.empty());
  }

  /** With another value for one of the model's constants. */
  public FitSweep with(String constant, double value) {
    Map<String, Double> more = new LinkedHashMap<>(constants);
    more.put(constant, value);
    return new FitSweep(name, more, stimuli, targets, heldOut, variant, command);
  }

  /** With one more stimulus of its own, at a place in its written form. */
  public FitSweep withStimulus(String place, Setup stimulus) {
    List<Model.Placement> more = new ArrayList<>(stimuli);
    more.add(new Model.Placement(Place.parse(place), stimulus));
    return new FitSweep(name, constants, more, targets, heldOut, variant, command);
  }

  /** With a command of its own, for the model's patch or its one voltage clamp. */
  public FitSweep withCommand(Command own) {
    return new FitSweep(name, constants, stimuli, targets, heldOut, variant, Optional.of(own));
  }

  /** This sweep, kept out of the fit. */
  public FitSweep asHeldOut() {
    return new FitSweep(name, constants, stimuli, targets, true, variant, command);
  }

  /** With another model that has the same parameters, and other settings but for the back end. */
  public FitSweep withVariant(Model model, RunSettings settings) {
    Optional<Variant> other = Optional.of(new Variant(model, settings));
    return new FitSweep(name, constants, stimuli, targets, heldOut, other, command);
  }

  /** The name in results. */
  public String name() {
    return name;
  }

  /** Its own values for some of the model's constants. */
  public Map<String, Double> constants() {
    return constants;
  }

  /** What is placed in this sweep alone, such as a recorded current. */
  public List<Model.Placement> stimuli() {
    return stimuli;
  }

  /** The data. */
  public List<Target> targets() {
    return targets;
  }

  /** Whether it is only predicted and reported, and takes no part in the fit. */
  public boolean heldOut() {
    return heldOut;
  }

  /** The settings that this sweep runs with, given the problem's. */
  public RunSettings applyTo(RunSettings settings) {
    return variant.map(own -> own.settings().withBackend(settings.backend())).orElse(settings);
  }

  /** The model that this sweep runs, given the problem's. */
  public Model applyTo(Model model) {
    Model base = variant.map(own -> own.model().withValues(model.parameters())).orElse(model);
    Model.Builder builder = base.withValues(constants).toBuilder();
    stimuli.forEach(stimulus -> builder.place(stimulus.place(), stimulus.setup()));
    return command.map(builder.build()::withCommand).orElseGet(builder::build);
  }
}
