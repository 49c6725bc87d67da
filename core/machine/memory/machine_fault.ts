/** Something that the guest did and cannot recover from. It stops the whole machine. */
export class MachineFault extends Error {
  override name = "MachineFault";
}
