package org.dualcable.mechanisms;

/** A mechanism at one place, such as a synapse, a gap junction or an electrode. Currents are nA. */
public abstract class PointMechanism extends Mechanism {
  /** Named after its class, as for any {@link Mechanism}. */
  protected PointMechanism() {}

  /** With the name that model files and probes use. */
  protected PointMechanism(String name) {
    super(name);
  }
}
