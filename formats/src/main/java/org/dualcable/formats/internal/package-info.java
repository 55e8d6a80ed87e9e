/**
 * What the readers and writers share: the decoding of input files ({@code InputFiles}), and numbers
 * and markup as text.
 */
package org.dualcable.formats.internal;
