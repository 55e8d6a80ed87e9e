package org.dualcable.formats.internal.results;

import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.Unit;
import org.dualcable.mechanisms.internal.Profile;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Setup;
import org.dualcable.tuning.fit.SummaryCurve;

/** The units of what probes read, and the sign of their currents. */
public final class ProbeUnits {
  /** The convention, for a reader who has only the results. */
  public static final String CURRENT_SIGN =
      "Probed currents are positive out of the cell, an electrode's too. So a clamp's i is the"
          + " negative of what it injects, which an amplifier and NEURON's SEClamp.i report.";

  private ProbeUnits() {}

  /** The unit's symbol. A mechanism does not declare one for a state but a concentration. */
  public static Optional<String> of(Model model, Probe probe) {
    String variable = probe.variable();
    int dot = variable.indexOf('.');
    if (variable.equals("i") && model.patch().isPresent()) {
      return Optional.of((model.patch().get().isDensity() ? Unit.MA_PER_CM2 : Unit.NA).symbol());
    }
    if (dot < 0) {
      return variable.equals("v") ? Optional.of(Unit.MV.symbol()) : ofIon(model, probe);
    }
    return setups(model, probe.place().cell())
        .filter(setup -> setup.name().equals(variable.substring(0, dot)))
        .findFirst()
        .flatMap(setup -> ofMechanism(setup.mechanism(), variable.substring(dot + 1)));
  }

  /** The unit of a summary curve of a probe; empty if it has none, or none that is known. */
  public static String ofCurve(Model model, String probe, SummaryCurve curve) {
    if (curve.isNormalised() || curve.reference().isPresent()) {
      return "";
    }
    if (curve.kind().isTime()) {
      return Unit.MS.symbol();
    }
    String own =
        Optional.ofNullable(model.probes().get(probe)).flatMap(read -> of(model, read)).orElse("");
    return curve.reversal().isEmpty()
        ? own
        : Map.of(
                Unit.NA.symbol(),
                Unit.US.symbol(),
                Unit.MA_PER_CM2.symbol(),
                Unit.S_PER_CM2.symbol())
            .getOrDefault(own, "");
  }

  /** Whether the probe reads a current, to which {@link #CURRENT_SIGN} applies. */
  public static boolean isCurrent(Model model, Probe probe) {
    return probe.variable().endsWith(".i")
        || (probe.variable().equals("i") && model.patch().isPresent())
        || (!probe.variable().contains(".")
            && of(model, probe).equals(Optional.of(Unit.MA_PER_CM2.symbol())));
  }

  private static Optional<String> ofIon(Model model, Probe probe) {
    return setups(model, probe.place().cell())
        .map(Setup::mechanism)
        .distinct()
        .flatMap(mechanism -> new Profile(mechanism).ions().stream())
        .map(Ion::name)
        .flatMap(ion -> ofIon(ion, probe.variable()).stream())
        .findFirst()
        .map(Unit::symbol);
  }

  private static Optional<Unit> ofIon(String ion, String variable) {
    if (variable.equals(ion + "i") || variable.equals(ion + "o")) {
      return Optional.of(Unit.MM);
    }
    return Optional.ofNullable(
        Map.of("e" + ion, Unit.MV, "i" + ion, Unit.MA_PER_CM2).get(variable));
  }

  private static Optional<String> ofMechanism(Mechanism mechanism, String member) {
    if (member.endsWith(".tau")) {
      return Optional.of(Unit.MS.symbol());
    }
    if (member.equals("i")) {
      return Optional.of(
          (mechanism instanceof PointMechanism ? Unit.NA : Unit.MA_PER_CM2).symbol());
    }
    return Stream.concat(
            mechanism.parameters().stream()
                .filter(parameter -> parameter.name().equals(member))
                .map(parameter -> parameter.unit().symbol()),
            mechanism.states().stream()
                .filter(state -> state.name().equals(member) && state.ion().isPresent())
                .map(state -> Unit.MM.symbol()))
        .findFirst();
  }

  private static Stream<Setup> setups(Model model, String cell) {
    Cell named = model.cells().get(cell);
    Stream<Cell> cells = named == null ? model.cells().values().stream() : Stream.of(named);
    return Stream.of(
            cells.flatMap(each -> each.paints().stream()).map(Cell.Paint::setup),
            model.placements().stream().map(Model.Placement::setup),
            model.synapses().stream().map(Model.Synapse::setup),
            model.gapJunctions().stream().map(Model.GapJunction::setup))
        .flatMap(each -> each);
  }
}
