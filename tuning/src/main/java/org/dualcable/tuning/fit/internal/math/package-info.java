/** Arithmetic on the short arrays that hold parameters and slopes. */
package org.dualcable.tuning.fit.internal.math;
