/** What the readers of all sections share. Start at {@code ModelReader}. */
package org.dualcable.formats.model.internal.reader;
