package org.dualcable.mechanisms.internal;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.ad.Real;

/** The terms of an {@link Evaluation}'s state equations as their author gave them, by state. */
public final class StatedRules<T extends Real<T>> {
  private final Evaluation<T> stated;

  public StatedRules(Evaluation<T> stated) {
    this.stated = stated;
  }

  /** The opening and the closing rate. */
  public Map<Integer, List<T>> gates() {
    return terms(Evaluation.Form.GATE);
  }

  /** The steady value and the time constant. */
  public Map<Integer, List<T>> relaxations() {
    return terms(Evaluation.Form.RELAX);
  }

  /** The rate of change. */
  public Map<Integer, T> derivatives() {
    return firstTerms(Evaluation.Form.DERIVATIVE);
  }

  /** The value after the step. */
  public Map<Integer, T> nextValues() {
    return firstTerms(Evaluation.Form.NEXT);
  }

  public List<MarkovScheme.Transition<T>> transitions() {
    return stated.transitions;
  }

  private Map<Integer, T> firstTerms(Evaluation.Form form) {
    Map<Integer, T> first = new LinkedHashMap<>();
    terms(form).forEach((state, terms) -> first.put(state, terms.get(0)));
    return first;
  }

  private Map<Integer, List<T>> terms(Evaluation.Form form) {
    Map<Integer, List<T>> terms = new LinkedHashMap<>();
    stated.rules.forEach(
        (state, rule) -> {
          if (rule.form() == form) {
            terms.put(state, List.of(rule.first(), rule.second()));
          }
        });
    return terms;
  }
}
