/**
 * Small tools that know nothing of neurons: threads, hashed random numbers, interpolation and lists
 * in messages.
 */
package org.dualcable.solver.internal.support;
