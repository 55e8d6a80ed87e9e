/**
 * One mechanism on the bench, with no cell around it.
 *
 * <p>It takes a mechanism under {@code Conditions}, and gives its faults and doubts ({@code Audit},
 * which is where to start), its equations as text, and its curves under voltage clamp.
 */
package org.dualcable.mechanisms.internal.check;
