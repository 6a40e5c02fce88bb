declare module "@openpgp/seek-bzip" {
  const bzip: {
    Stream: new () => { readByte(): number };
    decode(input: { readByte(): number }, output: { writeByte(byte: number): void }): void;
  };
  export default bzip;
}
