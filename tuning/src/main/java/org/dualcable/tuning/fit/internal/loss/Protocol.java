package org.dualcable.tuning.fit.internal.loss;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.dualcable.ad.Dual;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Setup;
import org.dualcable.tuning.fit.Target;
import org.dualcable.tuning.fit.internal.features.Response;
import org.dualcable.tuning.fit.internal.features.VoltageTrace;

/** The current steps that a target responds to, and the one among them that features refer to. */
final class Protocol {
  /** A step, with the expression of its amplitude. */
  private record Pulse(Target.Step step, Quantity amplitude) {}

  final List<Target.Step> steps;

  /** The stimulus of features, ms: the one given, or else the first step, or else all the trace. */
  final double start;

  final double end;

  private final Optional<Pulse> main;
  private final Target target;

  /** For a trace between two times. */
  Protocol(Target target, Model model, double first, double last) {
    this.target = target;
    List<Pulse> pulses = pulses(target, model);
    steps = pulses.stream().map(Pulse::step).toList();
    Optional<Target.Window> given = target.stimulus();
    // A current that lasts the whole run only holds the cell.
    Comparator<Pulse> likeliest =
        Comparator.comparing(
                (Pulse each) ->
                    each.step.start() <= first && each.step.start() + each.step.duration() >= last)
            .thenComparingDouble(
                each -> Math.abs(each.step.start() - given.map(Target.Window::from).orElse(0.0)));
    main = target.step().map(Protocol::fixed).or(() -> pulses.stream().min(likeliest));
    start = given.map(Target.Window::from).or(() -> main.map(m -> m.step.start())).orElse(first);
    end =
        given
            .map(Target.Window::to)
            .or(() -> main.map(m -> m.step.start() + m.step.duration()))
            .orElse(last);
  }

  boolean hasStimulus() {
    return main.isPresent() || target.stimulus().isPresent();
  }

  /** The stimulus's amplitude at the model's own values, nA; 0 if it is no step. */
  double amplitude() {
    return main.map(each -> each.step.amplitude()).orElse(0.0);
  }

  /** The same as an expression, which may depend on parameters. */
  Quantity current() {
    return main.map(Pulse::amplitude).orElse(Quantity.of(0));
  }

  Response response(VoltageTrace trace, Dual current) {
    return new Response(trace, start, end, target.spikeThreshold(), current);
  }

  private static List<Pulse> pulses(Target target, Model model) {
    if (!target.protocol().isEmpty()) {
      return target.protocol().stream().map(Protocol::fixed).toList();
    }
    List<Pulse> own =
        model.placements().stream()
            .map(Model.Placement::setup)
            .filter(setup -> setup.mechanism().name().equals("step"))
            .map(
                setup ->
                    new Pulse(
                        new Target.Step(
                            get(setup, "start").value(model::value),
                            get(setup, "duration").value(model::value),
                            get(setup, "amplitude").value(model::value)),
                        get(setup, "amplitude")))
            .filter(each -> each.step.duration() > 0)
            .toList();
    return own.isEmpty() ? target.step().map(Protocol::fixed).stream().toList() : own;
  }

  private static Pulse fixed(Target.Step step) {
    return new Pulse(step, Quantity.of(step.amplitude()));
  }

  private static Quantity get(Setup setup, String parameter) {
    return setup.values().getOrDefault(parameter, Quantity.of(0));
  }
}
