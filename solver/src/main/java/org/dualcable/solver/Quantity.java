package org.dualcable.solver;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.dualcable.ad.CustomFunction;
import org.dualcable.ad.Plain;
import org.dualcable.ad.Real;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Operand;
import org.dualcable.ad.internal.Tape;
import org.dualcable.solver.internal.stimuli.CommandElectrode;
import org.jspecify.annotations.Nullable;

/**
 * A physical quantity of a model: a number, or any expression of the model's parameters and
 * constants, such as {@code Quantity.named("gna").mul(0.5)}. Sensitivities follow the expression.
 */
@SuppressWarnings("InvalidBlockTag") // Error Prone does not know that a method may be @hidden.
public final class Quantity extends Operand<Quantity> {
  /** The name under which {@link #distance} appears among {@link #names}. */
  public static final String DISTANCE = "distance";

  /**
   * The name of the fraction of its section at which a compartment lies, in {@link #alongSection}.
   */
  public static final String POSITION = "(position)";

  private final Expr expression;
  private volatile boolean evaluated;
  private volatile @Nullable Tape tape;
  private volatile @Nullable List<String> names;

  private Quantity(Expr expression) {
    this.expression = expression;
  }

  /** A fixed number. */
  public static Quantity of(double value) {
    return new Quantity(Expr.of(value));
  }

  /** The parameter or constant with this name. */
  public static Quantity named(String name) {
    return new Quantity(Expr.variable(name));
  }

  /** The path length from the middle of the soma to the compartment in question, µm. */
  public static Quantity distance() {
    return named(DISTANCE);
  }

  /** The time since the run began, ms. Only the values of a {@link Command} may depend on it. */
  public static Quantity time() {
    return named(CommandElectrode.TIME);
  }

  /**
   * Values for equal parts of a section, from its start. Each compartment has that of the part in
   * which its centre lies, so there may be one value for each.
   */
  public static Quantity alongSection(List<Quantity> parts) {
    if (parts.isEmpty()) {
      throw new ModelException("a list of values along a section cannot be empty");
    }
    Quantity value = parts.get(0);
    for (int i = 1; i < parts.size(); i++) {
      value = named(POSITION).subFrom((double) i / parts.size()).select(value, parts.get(i));
    }
    return value;
  }

  /** The names that this depends on. */
  public List<String> names() {
    if (expression.isConstant()) {
      return List.of();
    }
    List<String> known = names;
    if (known == null) {
      known = findNames();
      names = known;
    }
    return known;
  }

  private List<String> findNames() {
    List<String> found = new ArrayList<>();
    for (Object key : new Tape(List.of(expression)).variables()) {
      found.add((String) key);
    }
    return List.copyOf(found);
  }

  /** Whether this is a fixed number. */
  public boolean isNumber() {
    return expression.isConstant();
  }

  /** The value, given that of each name. */
  public double value(ToDoubleFunction<String> names) {
    if (expression.isConstant()) {
      return expression.value();
    }
    return evaluate(Plain.of(0), name -> Plain.of(names.applyAsDouble(name))).value();
  }

  /** The value in any number type, given that of each name; {@code like} supplies constants. */
  public <T extends Real<T>> T evaluate(T like, Function<String, T> names) {
    return switch (expression.op()) {
      case CONSTANT -> like.constant(expression.value());
      case VARIABLE -> names.apply((String) expression.key());
      default -> tape().evaluate(like, key -> names.apply((String) key)).get(0);
    };
  }

  @Override
  public Quantity constant(double value) {
    return of(value);
  }

  @Override
  public Quantity select(Quantity ifPositive, Quantity otherwise) {
    return new Quantity(expression.select(ifPositive.expression, otherwise.expression));
  }

  @Override
  public Quantity call(CustomFunction function, List<Quantity> arguments) {
    return new Quantity(function.apply(arguments.stream().map(x -> x.expression).toList()));
  }

  /**
   * @hidden
   */
  @Override
  protected Quantity apply(Op op) {
    return new Quantity(Expr.of(op, expression));
  }

  /**
   * @hidden
   */
  @Override
  protected Quantity apply(Op op, Quantity other) {
    return new Quantity(Expr.of(op, expression, other.expression));
  }

  /** Kept from its second use on: a large cell has many quantities that are evaluated once. */
  private Tape tape() {
    Tape known = tape;
    if (known == null) {
      known = new Tape(List.of(expression));
      tape = evaluated ? known : null;
      evaluated = true;
    }
    return known;
  }

  @Override
  public String toString() {
    return switch (expression.op()) {
      case CONSTANT -> Double.toString(expression.value());
      case VARIABLE -> expression.key().toString();
      default -> "an expression of " + String.join(", ", names());
    };
  }
}
