package org.dualcable.tuning.homeostasis;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;

/**
 * A simulation whose cells tune themselves whenever it is stepped, in constant memory.
 *
 * <p>A probe such as {@code soma(0.5).gna} reads a tuned value. {@code soma(0.5).error.integral} is
 * the integrated error; a cell's second rule has {@code error2}, and so on.
 */
public final class HomeostaticSimulation {
  private final Simulation simulation;
  private final List<RuleSetup.Use> uses;
  private final List<Controller> controllers = new ArrayList<>();

  private HomeostaticSimulation(Simulation simulation, List<RuleSetup.Use> uses) {
    this.simulation = simulation;
    this.uses = uses;
    Map<Long, List<Controller>> byPeriod = new TreeMap<>();
    for (RuleSetup.Use use : uses) {
      Controller controller = new Controller(simulation, use);
      controllers.add(controller);
      byPeriod.computeIfAbsent(controller.period, unused -> new ArrayList<>()).add(controller);
    }
    byPeriod.forEach((period, due) -> simulation.every(period, () -> update(due)));
  }

  /**
   * The model at time 0. Sensitivities are local, fade as the rules say, and are taken by the tuned
   * parameters as well as by those that the settings ask for.
   *
   * @throws ModelException if the rules do not fit the model; its subject is the rule at fault
   */
  public static HomeostaticSimulation start(
      Model model, RunSettings settings, List<Homeostasis> rules) {
    RuleSetup plan = new RuleSetup(model, settings, rules);
    try {
      return new HomeostaticSimulation(Simulation.start(plan.model, plan.settings), plan.uses);
    } catch (ModelException fault) {
      throw plan.blameRule(fault);
    }
  }

  /** The simulation, to step, read, change, or hand to {@code Simulator.run}. */
  public Simulation simulation() {
    return simulation;
  }

  /** Stops a cell's tuning at its present values, or lets it go on. */
  public void setFrozen(String cell, boolean frozen) {
    List<Controller> own = controllers.stream().filter(one -> one.cell.equals(cell)).toList();
    if (own.isEmpty()) {
      throw new ModelException("no rule tunes a cell called '" + cell + "'");
    }
    own.forEach(controller -> controller.frozen = frozen);
  }

  /** An independent simulation in the same state, which goes on tuning itself. */
  public HomeostaticSimulation copy() {
    HomeostaticSimulation copy = new HomeostaticSimulation(simulation.copy(), uses);
    for (int i = 0; i < controllers.size(); i++) {
      copy.controllers.get(i).frozen = controllers.get(i).frozen;
    }
    return copy;
  }

  /** Writes the whole state, tuned values included, from which {@link #restore} goes on exactly. */
  public void save(OutputStream out) throws IOException {
    simulation.save(out);
    for (Controller controller : controllers) {
      out.write(controller.frozen ? 1 : 0);
    }
    out.flush();
  }

  /**
   * Takes the state that a simulation of the same model, settings and errors saved. Learning rates,
   * clips and bounds stay those of this one.
   *
   * @throws IOException if the bytes are cut short, or belong to another simulation
   */
  public void restore(InputStream in) throws IOException {
    simulation.restore(in);
    DataInputStream data = new DataInputStream(in);
    for (Controller controller : controllers) {
      controller.frozen = data.readBoolean();
    }
  }

  private static void update(List<Controller> due) {
    for (int i = 0; i < due.size(); i++) {
      due.get(i).update();
    }
  }
}
