package org.dualcable.mechanisms.internal;

/**
 * Marks a mechanism that was translated from another language. Its states include whatever its
 * source keeps between steps, and its author's units are that language's matter.
 */
public interface Imported {
  /** Whether threshold events mark the times at which its states make its equations switch. */
  boolean switchesByEvents();
}
