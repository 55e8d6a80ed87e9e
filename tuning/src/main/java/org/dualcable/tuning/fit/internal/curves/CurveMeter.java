package org.dualcable.tuning.fit.internal.curves;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Function;
import org.dualcable.ad.Dual;
import org.dualcable.solver.Command;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Sampler;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.internal.run.ClampCommand;
import org.dualcable.solver.internal.support.Parallel;
import org.dualcable.tuning.fit.SummaryCurve;
import org.dualcable.tuning.fit.Target;

/** Runs a model at each x of a target's {@link SummaryCurve}, and measures it. */
public final class CurveMeter {
  /** The first sample lies this long after a segment's edge, ms, so that it sees the new level. */
  private static final double AFTER_EDGE = 1e-5;

  /** With less than this share of a stretch on its side of the peak, all of it is fitted. */
  private static final double LEAST_SHARE = 1e-4;

  /** The part of a run that is measured, ms, and the segment's level if it has one. */
  private record Span(double from, double to, Quantity level) {}

  private final Target target;
  private final SummaryCurve curve;

  /** For each x, the span that is measured, and then any that it is relative to. */
  private final List<List<Span>> spans = new ArrayList<>();

  /**
   * For the sweep's own model and duration.
   *
   * @throws ModelException if the curve cannot be measured on it
   */
  public CurveMeter(Target target, Model model, double duration) {
    this.target = target;
    curve = target.curve().orElseThrow();
    if (!model.constants().containsKey(curve.constant())) {
      throw refusal("its x is '%s', which is not a constant".formatted(curve.constant()));
    }
    for (double x : target.times()) {
      Model own = model.withValues(Map.of(curve.constant(), x));
      List<Span> parts = new ArrayList<>(List.of(span(own, curve.segment(), duration)));
      curve.reference().ifPresent(number -> parts.add(span(own, OptionalInt.of(number), duration)));
      for (Span part : curve.reversal().isPresent() ? parts : List.<Span>of()) {
        if (part.level.sub(curve.reversal().orElseThrow()).value(own::value) == 0) {
          throw refusal("at x = %s there is no driving force to divide by".formatted(x));
        }
      }
      spans.add(parts);
    }
    if (curve.reference().isPresent()
        && (curve.segment().isEmpty() || curve.segment().equals(curve.reference()))) {
      throw refusal("it must be measured in one segment, to be relative to another");
    }
  }

  private Span span(Model model, OptionalInt segment, double duration) {
    double from = 0;
    double to = duration;
    Quantity level = Quantity.of(Double.NaN);
    if (segment.isPresent()) {
      ClampCommand clamp = clamp(model, segment.getAsInt());
      Command.Segment own = clamp.command.segments().get(segment.getAsInt() - 1);
      from = clamp.edge(segment.getAsInt() - 1);
      to = clamp.edge(segment.getAsInt());
      level = own.isLevel() ? own.value() : level;
      Quantity start = clamp.placement.setup().values().getOrDefault("start", Quantity.of(0));
      for (String name : start.add(own.start()).add(own.duration()).names()) {
        if (model.parameters().containsKey(name)) {
          throw refusal("its segment's edges cannot depend on the parameter " + name);
        }
      }
    }
    if (curve.reversal().isPresent() && Double.isNaN(level.value(model::value))) {
      throw refusal("a driving force needs a segment of one voltage");
    }
    double length = to - from;
    Target.Window window = curve.window().orElse(null);
    if (length <= 2 * AFTER_EDGE || (window != null && window.to() > length * (1 + 1e-9))) {
      throw refusal(
          "at x = %s its segment lasts %s ms, which is too short"
              .formatted(model.value(curve.constant()), length));
    }
    return window == null
        ? new Span(from + AFTER_EDGE, to, level)
        : new Span(
            from + Math.max(AFTER_EDGE, window.from()), Math.min(to, from + window.to()), level);
  }

  private ClampCommand clamp(Model model, int segment) {
    List<ClampCommand> clamps = ClampCommand.of(model);
    if (clamps.size() != 1) {
      throw refusal("a segment needs a patch or one voltage clamp, and there are " + clamps.size());
    }
    int count = clamps.get(0).command.segments().size();
    if (segment > count) {
      throw refusal("its command has %d segments, and no segment %d".formatted(count, segment));
    }
    return clamps.get(0);
  }

  private ModelException refusal(String cause) {
    return new ModelException(target, "the curve cannot be measured: " + cause);
  }

  /**
   * The curve of a simulation at its present values. {@code names} gives those with their slopes.
   */
  public List<Dual> measure(Simulation simulation, Dual zero, Function<String, Dual> names) {
    double[] x = target.times();
    List<Dual> points = new ArrayList<>();

    for (int i = 0; i < x.length; i++) {
      Parallel.checkInterrupt();
      simulation.set(curve.constant(), x[i]);
      simulation.restart();
      Sampler sampler = new Sampler(simulation, List.of(simulation.probe(target.probe())));
      List<Span> parts = spans.get(i);
      Dual[] measured = new Dual[parts.size()];
      for (Span part : parts.stream().sorted(Comparator.comparingDouble(Span::from)).toList()) {
        Dual value = measure(sample(sampler, part, zero));
        measured[parts.indexOf(part)] =
            curve
                .reversal()
                .map(e -> value.div(part.level.sub(e).evaluate(zero, names)))
                .orElse(value);
      }
      points.add(parts.size() > 1 ? measured[0].div(measured[1]) : measured[0]);
    }
    return curve.isNormalised() ? normalised(points) : points;
  }

  private Stretch sample(Sampler sampler, Span span, Dual zero) {
    double length = span.to - span.from;
    boolean onlyEnd = curve.kind() == SummaryCurve.Kind.STEADY && curve.window().isEmpty();
    Stretch stretch = new Stretch(new ArrayList<>(), new ArrayList<>());
    double[] slopes = zero.partials();
    for (double share : onlyEnd ? List.of(1.0) : Stretch.GRID) {
      double time = share * length;
      sampler.sampleAt(Math.min(span.to, span.from + time));
      Arrays.setAll(slopes, parameter -> sampler.sensitivity(0, parameter));
      stretch.times().add(zero.constant(time));
      stretch.values().add(zero.with(sampler.value(0), slopes));
    }
    return stretch;
  }

  private Dual measure(Stretch stretch) {
    return switch (curve.kind()) {
      case PEAK -> stretch.peak(Math::abs).value();
      case MINIMUM -> stretch.peak(value -> -value).value();
      case MAXIMUM -> stretch.peak(value -> value).value();
      case STEADY -> {
        Dual steady = curve.window().isPresent() ? stretch.mean() : stretch.last();
        yield curve.power() == 1 ? steady : steady.pow(curve.power());
      }
      case RISE -> timeConstant(stretch, stretch.start(), stretch.peak(Math::abs).time());
      case DECAY -> timeConstant(stretch, stretch.peak(Math::abs).time(), stretch.end());
    };
  }

  private Dual timeConstant(Stretch whole, Dual from, Dual to) {
    boolean isEnough = to.value() - from.value() > LEAST_SHARE * whole.end().value();
    return ExponentialFit.timeConstant(isEnough ? whole.between(from, to) : whole, curve.power());
  }

  private List<Dual> normalised(List<Dual> points) {
    Dual largest =
        points.stream()
            .max(Comparator.comparingDouble(each -> Math.abs(each.value())))
            .orElseThrow();
    double wanted =
        Arrays.stream(target.values()).reduce(0, (a, b) -> Math.abs(b) > Math.abs(a) ? b : a);
    return points.stream().map(each -> each.div(wanted < 0 ? largest.neg() : largest)).toList();
  }
}
