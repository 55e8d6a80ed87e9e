package org.dualcable.solver.internal.plan;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;
import org.dualcable.solver.SpikeSource;
import org.dualcable.solver.internal.mesh.Mesh;
import org.dualcable.solver.internal.stimuli.CommandElectrode;
import org.dualcable.solver.internal.stimuli.Electrodes;

/** Refuses quantities that make no physical sense, and blames the part that holds them. */
public final class Validation {
  private enum Range {
    ANY("a finite number"),
    NOT_NEGATIVE("zero or more"),
    POSITIVE("positive");

    final String wording;

    Range(String wording) {
      this.wording = wording;
    }

    boolean holds(double value) {
      return Double.isFinite(value)
          && (this == ANY || value > 0 || (this == NOT_NEGATIVE && value == 0));
    }
  }

  private final Assembly assembly;
  private final ToDoubleFunction<String> values;

  private Validation(Assembly assembly, ToDoubleFunction<String> values) {
    this.assembly = assembly;
    this.values = values;
  }

  /** Checks the model at the given values of its parameters and constants. */
  public static void checkValues(Assembly assembly, ToDoubleFunction<String> values) {
    new Validation(assembly, values).checkAll();
  }

  private void checkAll() {
    Model model = assembly.model;
    check(
        model.temperature().add(273.15),
        Range.POSITIVE,
        "the temperature in kelvin",
        model.temperature(),
        List.of());
    Set<Mesh> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    for (List<Site> sites : assembly.sites) {
      if (seen.add(sites.get(0).mesh)) {
        checkCell(sites.get(0).mesh);
      }
    }
    for (Model.Placement placement : model.placements()) {
      checkSetup(
          placement.setup(),
          placement,
          List.of(assembly.locate(placement.place(), placement).node));
    }
    for (Model.GapJunction junction : model.gapJunctions()) {
      checkSetup(
          junction.setup(), junction, List.of(assembly.locate(junction.one(), junction).node));
    }
    Set<SpikeSource> sources = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Assembly.Connection connection : assembly.connections) {
      Model.Synapse synapse = connection.synapse();
      List<Mesh.Node> where = List.of(connection.site().node);
      checkSetup(synapse.setup(), synapse, where);
      check(synapse.weight(), Range.ANY, "the weight", synapse, where);
      check(synapse.delay(), Range.NOT_NEGATIVE, "the delay", synapse, where);
      if (sources.add(synapse.from())) {
        checkSource(synapse.from(), synapse);
      }
    }
    model.detectors().forEach(detector -> checkSource(detector, detector));
  }

  private void checkSource(SpikeSource source, Object subject) {
    if (source instanceof SpikeSource.Threshold threshold) {
      check(threshold.voltage(), Range.ANY, "the threshold", subject, List.of());
    } else if (source instanceof SpikeSource.Times given) {
      given
          .times()
          .forEach(time -> check(time, Range.NOT_NEGATIVE, "a spike's time", subject, List.of()));
    }
  }

  private void checkCell(Mesh mesh) {
    for (Section section : mesh.cell.sections()) {
      String name = " of section " + section.name();
      check(section.length(), Range.POSITIVE, "the length" + name, section, List.of());
      for (Quantity diameter : section.diameters()) {
        check(diameter, Range.POSITIVE, "the diameter" + name, section, List.of());
      }
      section
          .endDiameter()
          .ifPresent(
              end -> check(end, Range.POSITIVE, "the end diameter" + name, section, List.of()));
    }
    for (Cell.Setting setting : mesh.cell.settings()) {
      Range range =
          switch (setting.property()) {
            case CM, RA, DIAMETER_SCALE, LENGTH_SCALE -> Range.POSITIVE;
            case INSIDE, OUTSIDE -> Range.NOT_NEGATIVE;
            case V_INIT, REVERSAL, NERNST, NERNST_AT_START, FIXED_REVERSAL -> Range.ANY;
          };
      boolean shapesTheCell =
          setting.property() == Cell.Property.DIAMETER_SCALE
              || setting.property() == Cell.Property.LENGTH_SCALE;
      String name =
          (setting.property().name().toLowerCase(Locale.ROOT) + " " + setting.ion()).strip();
      check(
          setting.value(),
          range,
          name,
          setting,
          shapesTheCell ? List.of() : nodesIn(mesh, setting.region()));
    }
    mesh.cell
        .paints()
        .forEach(paint -> checkSetup(paint.setup(), paint, nodesIn(mesh, paint.region())));
  }

  private static List<Mesh.Node> nodesIn(Mesh mesh, String region) {
    return mesh.regions.getOrDefault(region, List.of());
  }

  private void checkSetup(Setup setup, Object subject, List<Mesh.Node> where) {
    boolean timed =
        setup.mechanism() instanceof Electrodes.Timed
            || setup.mechanism() instanceof Electrodes.SteppedClamp
            || setup.mechanism() instanceof CommandElectrode;
    setup
        .values()
        .forEach(
            (name, value) -> {
              Range range = timed && name.startsWith("duration") ? Range.NOT_NEGATIVE : Range.ANY;
              range = timed && name.equals("resistance") ? Range.POSITIVE : range;
              check(value, range, setup.name() + "." + name, subject, where);
            });
    setup
        .initial()
        .forEach((name, value) -> check(value, Range.ANY, "the start of " + name, subject, where));
  }

  /** Checks a quantity at each of the nodes, if it depends on their distance. */
  private void check(
      Quantity quantity, Range range, String what, Object subject, List<Mesh.Node> where) {
    Model model = assembly.model;
    for (String name : quantity.names()) {
      if (name.equals(Quantity.DISTANCE) || name.equals(Quantity.POSITION)) {
        if (where.isEmpty()) {
          throw new ModelException(
              subject,
              what
                  + (name.equals(Quantity.DISTANCE)
                      ? " cannot depend on distance"
                      : " cannot vary along a section"));
        }
        where.forEach(
            node ->
                check(
                    node.localise(quantity),
                    range,
                    what + " on " + node.cable.name,
                    subject,
                    List.of()));
        return;
      }
      if (name.equals(CommandElectrode.TIME)) {
        throw new ModelException(subject, what + " cannot depend on the time; only a command can");
      }
      if (!model.parameters().containsKey(name) && !model.constants().containsKey(name)) {
        throw new ModelException(
            subject, what + " uses '" + name + "', which is not a parameter or constant");
      }
    }
    double value = quantity.value(values);
    if (!range.holds(value)) {
      throw new ModelException(subject, what + " must be " + range.wording + ", but is " + value);
    }
  }
}
