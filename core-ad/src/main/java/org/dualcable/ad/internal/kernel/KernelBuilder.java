package org.dualcable.ad.internal.kernel;

import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Interner;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Tape;

/**
 * Turns recorded expressions, whose variables are {@link Input}s, into a kernel over many
 * instances.
 *
 * <p>Values, and the partials of each output by each input, are computed with lanes across
 * instances. Tangents then follow with lanes across directions: one fused multiply-add for each
 * partial that is not zero by construction. An output may overwrite an input.
 */
public final class KernelBuilder {
  /** A kernel in two parts. Only the first needs preparing. */
  public record Halves(Kernel values, Kernel tangents) {}

  private record Lowered(
      Schedule prepare, List<Expr> values, List<Expr> slopes, List<TangentPlan.Partial> partials) {}

  private final Arena arena;
  private final int count;
  private final int width;
  private final List<Expr> values = new ArrayList<>();
  private final List<Storage> valueTargets = new ArrayList<>();
  private final List<Expr> differentiated = new ArrayList<>();
  private final List<Storage> rowTargets = new ArrayList<>();

  /** A kernel over {@code count} instances whose tangent rows hold {@code width} doubles. */
  public KernelBuilder(Arena arena, int count, int width) {
    this.arena = arena;
    this.count = count;
    this.width = width;
  }

  /** Has the kernel store an expression's value in a column. */
  public void writeValue(int column, Expr value) {
    values.add(value);
    valueTargets.add(Storage.column(column));
  }

  /** Has the kernel store an expression's tangents in a column of rows. */
  public void writeTangents(int rows, Expr value) {
    if (width > 0) {
      differentiated.add(value);
      rowTargets.add(Storage.column(rows));
    }
  }

  /** Compiles. Memory for the kernel must be made after this, since it allocates addresses. */
  public Kernel build() {
    Lowered lowered = lower();
    Schedule schedule = new Schedule();
    List<Storage> coefficients = schedule.plan(lowered.slopes, lowered.values, valueTargets);
    TangentPlan tangents = new TangentPlan(rowTargets, lowered.partials, coefficients);
    return new Kernel(arena, count, width, lowered.prepare, schedule, tangents);
  }

  /**
   * Compiles the values apart from the tangents, which can then run at any time before the rows
   * that they read change. The bits are those of {@link #build}.
   */
  public Halves buildHalves() {
    Lowered lowered = lower();
    Schedule schedule = new Schedule();
    List<Storage> coefficients =
        schedule.planLasting(
            lowered.slopes, lowered.values, valueTargets, () -> arena.allocate(count));
    TangentPlan tangents = new TangentPlan(rowTargets, lowered.partials, coefficients);
    return new Halves(
        new Kernel(arena, count, 0, lowered.prepare, schedule, TangentPlan.none()),
        new Kernel(arena, count, width, new Schedule(), new Schedule(), tangents));
  }

  private Lowered lower() {
    List<Expr> roots = new ArrayList<>(values);
    List<TangentPlan.Partial> partials = differentiate(roots);
    Schedule prepare = new Schedule();
    List<Expr> originals = new ArrayList<>(values);
    originals.addAll(differentiated);
    roots = hoist(Lowering.lower(roots, originals), prepare);
    return new Lowered(
        prepare,
        roots.subList(0, values.size()),
        roots.subList(values.size(), roots.size()),
        partials);
  }

  /** Appends the partials to {@code roots}, and says what each one is. */
  private List<TangentPlan.Partial> differentiate(List<Expr> roots) {
    Tape tape = new Tape(Interner.share(differentiated));
    List<TangentPlan.Partial> partials = new ArrayList<>();
    for (Object key : tape.variables()) {
      Input input = (Input) key;
      if (input.rows == Input.NO_ROWS && input.seeds.isEmpty()) {
        continue;
      }
      List<Expr> slopes = tape.derivatives(input);
      boolean[] singular = tape.singularIn(input, input.isOftenZero);
      for (int output = 0; output < slopes.size(); output++) {
        if (!slopes.get(output).is(0)) {
          Expr slope = slopes.get(output);
          if (input.rows != Input.NO_ROWS) {
            partials.add(new TangentPlan.Partial(output, input, null, singular[output]));
            roots.add(slope);
          }
          // A seed's weight goes in here, where the lanes run across instances.
          for (Input.Seed seed : input.seeds) {
            Expr weight = Expr.variable(Input.fixed(seed.weights(), List.of()));
            partials.add(new TangentPlan.Partial(output, input, seed, singular[output]));
            roots.add(Expr.of(singular[output] ? Op.CHAIN : Op.MUL, weight, slope));
          }
        }
      }
    }
    return partials;
  }

  /** Moves what depends only on fixed inputs into {@code prepare}, and reads it from columns. */
  private List<Expr> hoist(List<Expr> roots, Schedule prepare) {
    Set<Expr> fixed = Collections.newSetFromMap(new IdentityHashMap<>());
    Map<Expr, Expr> standIns = new IdentityHashMap<>();
    List<Expr> hoisted = new ArrayList<>();
    List<Storage> columns = new ArrayList<>();
    UnaryOperator<Expr> readBack =
        node -> {
          if (!fixed.contains(node) || node.arguments().isEmpty()) {
            return node;
          }
          return standIns.computeIfAbsent(
              node,
              unused -> {
                Input column = Input.fixed(arena.allocate(count), List.of());
                hoisted.add(node);
                columns.add(column.place);
                return Expr.variable(column);
              });
        };
    List<Expr> rewritten =
        new Tape(roots)
            .rewrite(
                node -> {
                  if (node.op() == Op.VARIABLE
                      ? ((Input) node.key()).fixed
                      : fixed.containsAll(node.arguments())) {
                    fixed.add(node);
                    return node;
                  }
                  return node.withArguments(replaced(node.arguments(), readBack));
                });
    rewritten = replaced(rewritten, readBack);
    prepare.plan(List.of(), hoisted, columns);
    return rewritten;
  }

  private static List<Expr> replaced(List<Expr> nodes, UnaryOperator<Expr> rule) {
    List<Expr> result = new ArrayList<>(nodes);
    result.replaceAll(rule);
    return result;
  }
}
