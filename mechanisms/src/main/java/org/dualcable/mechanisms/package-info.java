/**
 * How a channel, pump or synapse is written. Start with {@link org.dualcable.mechanisms.Mechanism},
 * and then {@link org.dualcable.mechanisms.Membrane}.
 */
package org.dualcable.mechanisms;
