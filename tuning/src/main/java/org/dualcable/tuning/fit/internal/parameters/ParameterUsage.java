package org.dualcable.tuning.fit.internal.parameters;

import java.util.Set;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;

/** What a model's use of a parameter says about it: whether it must stay positive, and its size. */
public final class ParameterUsage {
  private static final Set<Unit> POSITIVE =
      Set.of(
          Unit.MS,
          Unit.PER_MS,
          Unit.HZ,
          Unit.UM,
          Unit.US,
          Unit.MEGOHM,
          Unit.S_PER_CM2,
          Unit.UF_PER_CM2,
          Unit.OHM_CM,
          Unit.CM_PER_S,
          Unit.MM);

  /** Whether something that cannot be negative would be, if the parameter were. */
  boolean isPositive;

  /** Whether it is a potential, or is added to one. */
  boolean isPotential;

  /** A size that is usual for it, for when it starts at 0; or else 0. */
  double usualSize;

  /** Whether a stimulus uses it, and whether anything else does. */
  public final boolean isInStimulus;

  public final boolean isElsewhere;

  private int uses;
  private final Model model;
  private final String name;

  public ParameterUsage(Model model, String name) {
    this.model = model;
    this.name = name;
    model.cells().values().stream().distinct().forEach(this::visit);
    int before = uses;
    model.placements().forEach(placement -> visit(placement.setup()));
    // What is placed on a patch is its channels.
    int inStimuli = model.patch().isPresent() ? 0 : uses - before;
    model.gapJunctions().forEach(junction -> visit(junction.setup()));
    for (Model.Synapse synapse : model.synapses()) {
      visit(synapse.setup());
      visit(synapse.weight(), Unit.US, 0.001);
      visit(synapse.delay(), Unit.MS, 1);
    }
    isInStimulus = inStimuli > 0;
    isElsewhere = uses > inStimuli || model.temperature().names().contains(name);
  }

  private void visit(Cell cell) {
    for (Section section : cell.sections()) {
      visit(section.length(), Unit.UM, 0);
      section.diameters().forEach(diameter -> visit(diameter, Unit.UM, 0));
      section.endDiameter().ifPresent(diameter -> visit(diameter, Unit.UM, 0));
    }
    for (Cell.Setting setting : cell.settings()) {
      boolean potential =
          setting.property() == Cell.Property.V_INIT
              || setting.property() == Cell.Property.REVERSAL;
      // Every other property is positive, which is all that its unit is asked for.
      visit(setting.value(), potential ? Unit.MV : Unit.UM, 0);
    }
    cell.paints().forEach(paint -> visit(paint.setup()));
  }

  private void visit(Setup setup) {
    for (Parameter parameter : setup.mechanism().parameters()) {
      Quantity value = setup.values().get(parameter.name());
      if (value != null) {
        double usual = parameter.unit().equals(Unit.NA) ? 0.1 : parameter.defaultValue();
        visit(value, parameter.unit(), Math.abs(usual));
      }
    }
  }

  private void visit(Quantity quantity, Unit unit, double usual) {
    if (!quantity.names().contains(name)) {
      return;
    }
    uses++;
    double size = model.value(name) == 0 ? 1 : Math.abs(model.value(name));
    double slope = (at(quantity, 2 * size) - at(quantity, size)) / size;
    isPotential |= unit.equals(Unit.MV) && Math.abs(Math.abs(slope) - 1) < 1e-6;
    isPositive |=
        POSITIVE.contains(unit) && at(quantity, size) > 0 && at(quantity, -1e-9 * size) <= 0;
    double typical = usual > 0 ? usual : Math.abs(at(quantity, 0));
    if (usualSize == 0 && slope != 0 && Double.isFinite(slope)) {
      usualSize = typical / Math.abs(slope);
    }
  }

  /** The quantity with the parameter at a value, some way along a dendrite. */
  private double at(Quantity quantity, double value) {
    return quantity.value(
        other ->
            other.equals(name)
                ? value
                : other.equals(Quantity.DISTANCE)
                    ? 100
                    : other.equals(Quantity.POSITION) ? 0.5 : model.value(other));
  }
}
