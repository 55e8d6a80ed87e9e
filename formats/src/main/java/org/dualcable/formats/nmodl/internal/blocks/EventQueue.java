package org.dualcable.formats.nmodl.internal.blocks;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.dualcable.ad.internal.Expr;
import org.dualcable.formats.nmodl.internal.symbolic.Condition;
import org.dualcable.formats.nmodl.internal.symbolic.Symbol;

/**
 * The events that a mechanism has sent itself, in order of time. They are held in slots, so their
 * times carry sensitivities like any state.
 */
final class EventQueue {
  static final int CAPACITY = 4;

  /** 0, or NaN once an event has been lost, which then ends the run. */
  static final String OVERFLOW = "too_many_net_sends";

  /**
   * An event that is due now must lie beyond the solver's first step after a jump, or it would
   * never be seen to cross, ms.
   */
  private static final double SOON = 1e-5;

  private static final String PENDING = "net_pending";
  private static final String LATEST = "net_latest";

  private final Slots memory;
  private final Function<Expr, Condition> isVoid;

  /** {@code isVoid} says whether an event with some flag can no longer have any effect. */
  EventQueue(Slots memory, Function<Expr, Condition> isVoid) {
    this.memory = memory;
    this.isVoid = isVoid;
  }

  static List<String> slots() {
    List<String> slots = new ArrayList<>(List.of(OVERFLOW, PENDING, LATEST));
    for (int k = 0; k < CAPACITY; k++) {
      slots.addAll(List.of(time(k), flag(k)));
    }
    return slots;
  }

  /** Rises through 0 when the first event is due, ms. */
  Expr lateness() {
    Expr late = Symbol.Input.TIME.expr().sub(memory.get(time(0)));
    return holds(0).choose(late, Expr.of(-1)).add(memory.get(OVERFLOW));
  }

  /** Adds an event. In a full queue the first makes room, which is a fault unless it is void. */
  void send(Expr due, Expr flag) {
    memory.branch(
        holds(CAPACITY - 1),
        () -> {
          Condition harmless = isVoid.apply(removeFirst());
          memory.set(OVERFLOW, harmless.choose(memory.get(OVERFLOW), Expr.of(Double.NaN)));
        },
        () -> {});
    Expr when = due.max(Symbol.Input.TIME.expr().add(SOON));
    for (int k = CAPACITY - 1; k >= 0; k--) {
      Condition stays = holds(k).and(isAfter(k, when).not());
      Condition pushed = k == 0 ? Condition.ALWAYS.not() : holds(k - 1).and(isAfter(k - 1, when));
      int before = Math.max(0, k - 1);
      place(time(k), stays, pushed.choose(memory.get(time(before)), when));
      place(flag(k), stays, pushed.choose(memory.get(flag(before)), flag));
    }
    memory.set(PENDING, memory.get(PENDING).add(1));
    memory.set(LATEST, when);
  }

  /** Gives the event that was sent last another time. */
  void move(Expr due) {
    Expr latest = memory.get(LATEST);
    Expr flag = memory.get(flag(0));
    for (int k = 0; k < CAPACITY; k++) {
      Expr lead = latest.sub(memory.get(time(k)));
      Condition earlier = Condition.positive(lead.sub(SOON / 2));
      flag = holds(k).and(Condition.positive(lead.add(SOON / 2))).choose(memory.get(flag(k)), flag);
      if (k + 1 < CAPACITY) {
        place(time(k), earlier, memory.get(time(k + 1)));
        place(flag(k), earlier, memory.get(flag(k + 1)));
      }
    }
    memory.set(PENDING, memory.get(PENDING).sub(1).max(Expr.ZERO));
    send(due, flag);
  }

  /** Takes out the first event, and gives its flag. */
  Expr removeFirst() {
    Expr flag = memory.get(flag(0));
    for (int k = 0; k + 1 < CAPACITY; k++) {
      memory.set(time(k), memory.get(time(k + 1)));
      memory.set(flag(k), memory.get(flag(k + 1)));
    }
    memory.set(PENDING, memory.get(PENDING).sub(1));
    return flag;
  }

  /** After an event the lateness must fall below 0, or the next could not be seen to cross. */
  void postponeFirst() {
    Expr earliest = Symbol.Input.TIME.expr().add(SOON);
    memory.set(time(0), memory.get(time(0)).max(earliest));
  }

  private void place(String slot, Condition stays, Expr otherwise) {
    memory.set(slot, stays.choose(memory.get(slot), otherwise));
  }

  private Condition holds(int k) {
    return Condition.positive(memory.get(PENDING).sub(k + 0.5));
  }

  private Condition isAfter(int k, Expr when) {
    return Condition.positive(memory.get(time(k)).sub(when));
  }

  private static String time(int k) {
    return "net_time[" + k + "]";
  }

  private static String flag(int k) {
    return "net_flag[" + k + "]";
  }
}
