/** NWB 2 files. Start at {@code NwbReader}, which sees HDF5 through {@code Hdf5Tree}. */
package org.dualcable.formats.recording.internal.nwb;
