/** Igor binary waves. */
package org.dualcable.formats.recording.internal.igor;
