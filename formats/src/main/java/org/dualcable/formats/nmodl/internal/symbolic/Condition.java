package org.dualcable.formats.nmodl.internal.symbolic;

import org.dualcable.ad.internal.Expr;

/** A truth that is known only while the model runs, in the form of the choice that it makes. */
public interface Condition {
  Condition ALWAYS = (yes, no) -> yes;

  Expr choose(Expr yes, Expr no);

  static Condition positive(Expr margin) {
    return margin::select;
  }

  static Condition nonZero(Expr value) {
    return positive(value.abs());
  }

  default Condition not() {
    return (yes, no) -> choose(no, yes);
  }

  default Condition and(Condition other) {
    return (yes, no) -> choose(other.choose(yes, no), no);
  }

  default Condition or(Condition other) {
    return (yes, no) -> choose(yes, other.choose(yes, no));
  }

  /** 1 or 0. */
  default Expr value() {
    return choose(Expr.ONE, Expr.ZERO);
  }
}
