package org.dualcable.tuning.fit.internal.loss;

import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.dualcable.ad.Dual;
import org.dualcable.solver.Model;
import org.dualcable.solver.Place;
import org.dualcable.solver.Quantity;
import org.dualcable.tuning.fit.Target;
import org.dualcable.tuning.fit.internal.features.Response;
import org.dualcable.tuning.fit.internal.features.VoltageTrace;

/** The current steps that a target responds to, and the one among them that features refer to. */
final class Protocol {
  /**
   * A step, with the expressions that a fit may move it by.
   *
   * @param remoteness 0 at the probe's place, 1 elsewhere in its section, and otherwise 2
   */
  private record Pulse(
      Target.Step step, Quantity start, Quantity duration, Quantity amplitude, int remoteness) {}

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
        Comparator.comparing((Pulse each) -> each.step.start() <= first && end(each.step) >= last)
            .thenComparingDouble(
                each -> Math.abs(each.step.start() - given.map(Target.Window::from).orElse(0.0)))
            .thenComparing(each -> each.step.amplitude() == 0)
            .thenComparingInt(Pulse::remoteness)
            .thenComparingDouble(
                each -> Math.abs(end(each.step) - given.map(Target.Window::to).orElse(0.0)));
    main =
        target
            .step()
            .map(Protocol::fixed)
            .or(() -> pulses.stream().min(likeliest).map(one -> withTwins(one, pulses)));
    start = given.map(Target.Window::from).or(() -> main.map(m -> m.step.start())).orElse(first);
    end = given.map(Target.Window::to).or(() -> main.map(m -> end(m.step))).orElse(last);
  }

  boolean hasStimulus() {
    return main.isPresent() || target.stimulus().isPresent();
  }

  /** The stimulus's amplitude at the model's own values, nA; 0 if it is no step. */
  double amplitude() {
    return main.map(each -> each.step.amplitude()).orElse(0.0);
  }

  /** The response of the data, to the stimulus at the model's own values. */
  Response response(VoltageTrace data) {
    Dual zero = data.zero();
    return new Response(
        data,
        zero.constant(start),
        zero.constant(end),
        target.spikeThreshold(),
        zero.constant(amplitude()),
        target.settings());
  }

  /** That of a run, to the stimulus at the run's values. */
  Response response(VoltageTrace run, Function<Quantity, Dual> evaluate) {
    Optional<Pulse> moving = main.filter(unused -> target.stimulus().isEmpty());
    return new Response(
        run,
        evaluate.apply(moving.map(Pulse::start).orElse(Quantity.of(start))),
        evaluate.apply(moving.map(each -> each.start.add(each.duration)).orElse(Quantity.of(end))),
        target.spikeThreshold(),
        evaluate.apply(main.map(Pulse::amplitude).orElse(Quantity.of(0))),
        target.settings());
  }

  /** A run as it is compared with the data, whose stimulus no parameter moves. */
  Response likeData(Response run) {
    return run.between(start, end);
  }

  /** The steps into the probe's cell; for a cell with none, those that may drive it from afar. */
  private static List<Pulse> pulses(Target target, Model model) {
    if (!target.protocol().isEmpty()) {
      return target.protocol().stream().map(Protocol::fixed).toList();
    }
    Place probe = Objects.requireNonNull(model.probes().get(target.probe())).place();
    List<Model.Placement> all =
        model.placements().stream()
            .filter(
                each ->
                    each.setup().mechanism().name().equals("step")
                        && get(each, "duration").value(model::value) > 0)
            .toList();
    List<Model.Placement> local =
        all.stream().filter(each -> cell(each.place(), model).equals(cell(probe, model))).toList();
    if (all.isEmpty()) {
      return target.step().map(Protocol::fixed).stream().toList();
    }
    return (local.isEmpty() ? all : local).stream().map(each -> pulse(each, probe, model)).toList();
  }

  private static Pulse pulse(Model.Placement step, Place probe, Model model) {
    Quantity start = get(step, "start");
    Quantity duration = get(step, "duration");
    Quantity amplitude = get(step, "amplitude");
    Place place = step.place();
    return new Pulse(
        new Target.Step(
            start.value(model::value), duration.value(model::value), amplitude.value(model::value)),
        start,
        duration,
        amplitude,
        !place.section().equals(probe.section()) ? 2 : place.x() != probe.x() ? 1 : 0);
  }

  /** Steps at the same times, and as near to the probe, act as one. */
  private static Pulse withTwins(Pulse one, List<Pulse> all) {
    List<Pulse> twins =
        all.stream()
            .filter(
                each ->
                    each.step.start() == one.step.start()
                        && each.step.duration() == one.step.duration()
                        && each.remoteness == one.remoteness)
            .toList();
    double sum = twins.stream().mapToDouble(each -> each.step.amplitude()).sum();
    return new Pulse(
        new Target.Step(one.step.start(), one.step.duration(), sum),
        one.start,
        one.duration,
        twins.stream().map(Pulse::amplitude).reduce(Quantity::add).orElseThrow(),
        one.remoteness);
  }

  private static String cell(Place place, Model model) {
    return place.cell().isEmpty() ? model.cells().keySet().iterator().next() : place.cell();
  }

  private static double end(Target.Step step) {
    return step.start() + step.duration();
  }

  private static Pulse fixed(Target.Step step) {
    return new Pulse(
        step,
        Quantity.of(step.start()),
        Quantity.of(step.duration()),
        Quantity.of(step.amplitude()),
        0);
  }

  static Quantity get(Model.Placement step, String parameter) {
    return step.setup().values().getOrDefault(parameter, Quantity.of(0));
  }
}
