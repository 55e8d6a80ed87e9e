package org.dualcable.mechanisms.internal;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.ThresholdEvent;
import org.jspecify.annotations.Nullable;

/** A threshold event as one call of {@code define} stated it. */
public final class StatedEvent<T extends Real<T>> implements ThresholdEvent<T> {
  private final Mechanism mechanism;
  private final T excess;
  private final Map<Integer, T> states = new LinkedHashMap<>();
  private @Nullable T voltage;
  private @Nullable T refractoryTime;
  private boolean emitsSpike;

  StatedEvent(Mechanism mechanism, T excess) {
    this.mechanism = mechanism;
    this.excess = excess;
  }

  @Override
  public ThresholdEvent<T> set(State state, T value) {
    states.put(Evaluation.indexOf(mechanism.states(), state), value);
    return this;
  }

  @Override
  public ThresholdEvent<T> setVoltage(T reset) {
    voltage = reset;
    return this;
  }

  @Override
  public ThresholdEvent<T> hold(T duration) {
    refractoryTime = duration;
    return this;
  }

  @Override
  public ThresholdEvent<T> emitSpike() {
    emitsSpike = true;
    return this;
  }

  /** The quantity less its level. The event happens when this rises to 0. */
  public T excess() {
    return excess;
  }

  /** The new values of states, by index. */
  public Map<Integer, T> states() {
    return states;
  }

  public Optional<T> voltage() {
    return Optional.ofNullable(voltage);
  }

  public Optional<T> refractoryTime() {
    return Optional.ofNullable(refractoryTime);
  }

  /** Whether it is the reset of an integrate-and-fire cell, which also ends a start above it. */
  public boolean isSpikeReset() {
    return emitsSpike && voltage != null;
  }

  public boolean emitsSpike() {
    return emitsSpike;
  }
}
