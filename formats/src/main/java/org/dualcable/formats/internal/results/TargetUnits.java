package org.dualcable.formats.internal.results;

import java.util.List;
import java.util.Optional;
import org.dualcable.solver.Model;
import org.dualcable.tuning.fit.Comparison;
import org.dualcable.tuning.fit.FitResult;

/** The units of a fit's targets and of its errors. One that is not known is empty. */
public final class TargetUnits {
  private TargetUnits() {}

  public static String of(FitResult result, Comparison target) {
    Model model = target.sweep().applyTo(result.model());
    if (target.target().curve().isPresent()) {
      return ProbeUnits.ofCurve(model, target.target().probe(), target.target().curve().get());
    }
    return Optional.ofNullable(model.probes().get(target.target().probe()))
        .flatMap(probe -> ProbeUnits.of(model, probe))
        .orElse("");
  }

  /** Whether the target is a current, to which {@link ProbeUnits#CURRENT_SIGN} applies. */
  public static boolean isCurrent(FitResult result, Comparison target) {
    Model model = target.sweep().applyTo(result.model());
    return Optional.ofNullable(model.probes().get(target.target().probe()))
        .filter(probe -> ProbeUnits.isCurrent(model, probe))
        .isPresent();
  }

  /** The unit of the targets' common RMS error, which is that of the voltages if there are any. */
  public static String ofRms(FitResult result, List<Comparison> targets) {
    if (targets.stream().anyMatch(Comparison::isVoltage)) {
      return "mV";
    }
    List<Comparison> traces =
        targets.stream().filter(each -> each.target().curve().isEmpty()).toList();
    if (traces.size() < targets.size() && traces.stream().noneMatch(Comparison::hasData)) {
      return "deviations";
    }
    List<String> units = traces.stream().map(each -> of(result, each)).distinct().toList();
    return units.size() == 1 ? units.get(0) : "";
  }

  /** The same with a space before it, to follow a number. */
  public static String afterRms(FitResult result, List<Comparison> targets) {
    return (" " + ofRms(result, targets)).stripTrailing();
  }
}
