package org.dualcable.solver.internal.run;

import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.IntPredicate;
import org.dualcable.solver.Model;
import org.dualcable.solver.Probe;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.events.SpikeExchange;
import org.dualcable.solver.internal.formulas.ContinuousForm;
import org.dualcable.solver.internal.plan.CoupledCells;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Site;

/** A checked model whose size is known, but which is not compiled yet. */
public final class CheckedModel {
  private final Plan plan;

  /** Surveys the cells, by index, that {@code cells} accepts. */
  public CheckedModel(Model model, RunSettings settings, IntPredicate cells) {
    this(new Plan(model, settings, cells));
  }

  private CheckedModel(Plan plan) {
    this.plan = plan;
  }

  /** Surveys all cells, and gives each connection a synapse of its own. */
  public static CheckedModel unshared(Model model, RunSettings settings) {
    return new CheckedModel(Plan.unshared(model, settings));
  }

  public Model model() {
    return plan.model;
  }

  public RunSettings settings() {
    return plan.settings;
  }

  public List<String> parameters() {
    return plan.lanes.parameters;
  }

  /** The compartments and branch points of a cell, by its index. */
  public int nodes(int cell) {
    return plan.assembly.sites.get(cell).size();
  }

  /** Gives the cells, by index, at the two ends of each gap junction or link. */
  public void linkedCells(BiConsumer<Integer, Integer> join) {
    int[] leaders = CoupledCells.of(plan).leaders();
    for (int cell = 0; cell < leaders.length; cell++) {
      join.accept(cell, leaders[cell]);
    }
  }

  /** The steps that cells which only synapses join can take apart; less than 1 if none. */
  public long stepsApart() {
    RunSettings settings = plan.settings;
    // Settling comes before the threads first meet, and local lanes differ between them.
    boolean canPart =
        !settings.isAdaptive() && settings.settling() == 0 && !settings.localSensitivities();
    return canPart ? SpikeExchange.period(plan) : 0;
  }

  public double workPerStep() {
    return plan.workPerStep();
  }

  /** Sentences that name each part which cannot run on adaptive steps. */
  public List<String> fixedStepReasons() {
    return ContinuousForm.fixedStepReasons(plan);
  }

  /** The fixed steps that can stand in for the given adaptive ones in a large network, if any. */
  public Optional<RunSettings> networkSteps(RunSettings given) {
    return NetworkSteps.of(plan, given);
  }

  /** The name of a probe's cell, if it reads the voltage where events give that cell's spikes. */
  public Optional<String> firingByEvents(Probe probe) {
    Site site = plan.assembly.locate(probe.place(), probe);
    return plan.wiring.detectors.stream()
        .filter(each -> each.site == site && each.reported && each.followsEvents())
        .filter(each -> probe.variable().equals("v"))
        .map(each -> site.cellName)
        .findAny();
  }

  /** Compiles the model, and sets it to time 0. */
  public Stepper start() {
    return new Stepper(plan);
  }
}
