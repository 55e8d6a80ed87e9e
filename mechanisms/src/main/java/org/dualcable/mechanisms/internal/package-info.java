/**
 * Takes a mechanism, and gives what it states and how its states advance, over any number type.
 * Start with {@code Evaluation}, and then {@code Dynamics}.
 */
package org.dualcable.mechanisms.internal;
