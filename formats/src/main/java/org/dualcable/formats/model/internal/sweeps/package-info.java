/**
 * The runs of a finished model, and the data that go with them: sweeps, recordings and curves.
 * Start at {@code FileSweeps}.
 */
package org.dualcable.formats.model.internal.sweeps;
