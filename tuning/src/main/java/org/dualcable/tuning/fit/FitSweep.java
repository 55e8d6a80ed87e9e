package org.dualcable.tuning.fit;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Place;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Setup;

/**
 * One run of the model, with the data that it should match.
 *
 * @param constants other values for some of the model's constants
 * @param stimuli what is placed in this sweep alone, such as a recorded current
 * @param heldOut whether it is only predicted and reported, and takes no part in the fit
 * @param variant what is run in place of the problem's model and settings, if anything
 */
public record FitSweep(
    String name,
    Map<String, Double> constants,
    List<Model.Placement> stimuli,
    List<Target> targets,
    boolean heldOut,
    Optional<Variant> variant) {
  /** A model with the problem's parameters but another structure, and how to run it. */
  public record Variant(Model model, RunSettings settings) {}

  /** A sweep of the problem's own model and settings. */
  public FitSweep(
      String name,
      Map<String, Double> constants,
      List<Model.Placement> stimuli,
      List<Target> targets,
      boolean heldOut) {
    this(name, constants, stimuli, targets, heldOut, Optional.empty());
  }

  /** A sweep needs at least one target. */
  public FitSweep {
    constants = Collections.unmodifiableMap(new LinkedHashMap<>(constants));
    stimuli = List.copyOf(stimuli);
    targets = List.copyOf(targets);
    if (targets.isEmpty()) {
      throw new ModelException("sweep '" + name + "' has no target");
    }
  }

  /** A sweep of the model as it is. */
  public static FitSweep of(String name, Target... targets) {
    return new FitSweep(name, Map.of(), List.of(), List.of(targets), false);
  }

  /** With another value for one of the model's constants. */
  public FitSweep with(String constant, double value) {
    Map<String, Double> more = new LinkedHashMap<>(constants);
    more.put(constant, value);
    return new FitSweep(name, more, stimuli, targets, heldOut, variant);
  }

  /** With one more stimulus of its own, at a place in its written form. */
  public FitSweep withStimulus(String place, Setup stimulus) {
    List<Model.Placement> more = new ArrayList<>(stimuli);
    more.add(new Model.Placement(Place.parse(place), stimulus));
    return new FitSweep(name, constants, more, targets, heldOut, variant);
  }

  /** This sweep, kept out of the fit. */
  public FitSweep asHeldOut() {
    return new FitSweep(name, constants, stimuli, targets, true, variant);
  }

  /** With another model that has the same parameters, and other settings but for the back end. */
  public FitSweep withVariant(Model model, RunSettings settings) {
    Optional<Variant> other = Optional.of(new Variant(model, settings));
    return new FitSweep(name, constants, stimuli, targets, heldOut, other);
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
    return builder.build();
  }
}
