/**
 * Takes results, and writes them as CSV, JSON and checkpoints. Start at {@code OutputFolder},
 * through which every file goes, so that none appears half written.
 */
package org.dualcable.formats.internal.results;
