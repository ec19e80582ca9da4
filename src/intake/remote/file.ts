/** One version of a file that is not on this machine. */
export interface RemoteFile {
  /** Below the address, with forward slashes. */
  name: string;
  size: number;
  /** In milliseconds since 1970. */
  modified: number;
  /** Differs whenever the content does. */
  stamp: string;
  /** Writes this very version to a path, or fails. */
  download(path: string, onBytes: (count: number) => void): Promise<void>;
}
