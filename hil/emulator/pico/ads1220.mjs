// An ADS1220 on the chip's own SPI hardware, byte by byte, after TI's datasheet SBAS501C.
//
// The current leaves AIN3, and passes the probe and then the reference resistor, which lies between REFP0 and REFN0.
// The probe's sense leads are on AIN1 and AIN0. A setting that this wiring cannot serve stops the emulator.

import { GPIOPinState } from "rp2040js";

const CLOCK_HZ = 4.096e6;
const CONVERSION_CYCLES = [204768, 91120, 46128, 23664, 12464, 6896, 4144]; // table 11, in normal mode
const START_CYCLES = 210; // from a start to the beginning of the first conversion
const EXCITATION_AMPERES = [0, 10e-6, 50e-6, 100e-6, 250e-6, 500e-6, 1000e-6, 1500e-6]; // table 19
const INTERNAL_REFERENCE_VOLTS = 2.048;
const NOISE_VOLTS = 0.35e-6; // table 1, at a gain of 16 and 20 samples a second
const FULL_SCALE = 2 ** 23;
const REFERENCE_OHMS = 2000;
const SENSE_OHMS = 2000; // the filter's resistors, one in each sense lead
const BURN_OUT_AMPERES = 10e-6; // section 8.3.10
const CHIP_CELSIUS = 27.5;
const SENSOR_FULL_SCALE_CELSIUS = 256; // table 12
const SPI_MODE = 1;
// Fields of the registers, from tables 16 to 20.
const AIN1_AND_AIN0 = 0b0110;
const REFERENCE_MONITOR = 0b1100;
const SHORTED = 0b1110;
const CONTINUOUS = 0b100;
const BURN_OUT = 0b1;
const TEMPERATURE_SENSOR = 0b10;
const OTHER_MODES = 0b11000; // duty cycle and turbo
const REFP0_AND_REFN0 = 0b01;
const TO_AIN3 = 0b100;

// IEC 60751, for a Pt100 above 0 °C.
const [R0, A, B] = [100, 3.9083e-3, -5.775e-7];

export const pt100Ohms = (celsius) => R0 * (1 + A * celsius + B * celsius * celsius);

const listeners = new WeakMap(); // for each SPI bus, what each converter on it answers to a byte

/** A normally distributed number, by the method of Box and Muller. */
function gaussian() {
  return Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random());
}

/** The converter has its own supply pins, so it keeps its registers and goes on converting when the Pico is reset. */
export class Ads1220 {
  #registers = [0, 0, 0, 0];
  #converting = false;
  #counts = 0;
  #toSend = [];
  #toWrite = [];

  /** `ohmsBefore` gives the probe's resistance so many seconds ago. */
  constructor(ohmsBefore) {
    this.ohmsBefore = ohmsBefore;
  }

  /** Join it to a chip that has just been reset, on the SPI bus and the pins that are given. */
  wireTo(chip, spi, select, ready) {
    this.ready = ready;
    this.conversion = chip.clock.createAlarm(() => this.#finishConversion());
    this.#restart(this.#converting);
    select.addListener(() => ([this.#toSend, this.#toWrite] = [[], []]));
    const answer = (byte) => (select.value === GPIOPinState.Low && spi.spiMode === SPI_MODE ? this.#exchange(byte) : 0);
    const answers = [...(listeners.get(spi) ?? []), answer];
    listeners.set(spi, answers);
    let sent = 0;
    const clocked = chip.clock.createAlarm(() => spi.completeTransmit(answers.reduce((all, each) => all | each(sent), 0)));
    spi.onTransmit = (byte) => {
      sent = byte;
      clocked.schedule((8 / spi.clockFrequency) * 1e9);
    };
  }

  /** Return to the state after power-on. */
  reset() {
    this.#registers = [0, 0, 0, 0];
    this.#restart(false);
  }

  get #seconds() {
    return CONVERSION_CYCLES[this.#registers[1] >> 5] / CLOCK_HZ;
  }

  #exchange(byte) {
    if (this.#toSend.length) return this.#toSend.shift();
    if (this.#toWrite.length) {
      this.#registers[this.#toWrite.shift()] = byte;
      this.#restart(this.#converting); // a write to a register restarts a conversion that is under way
      return 0;
    }
    const places = [0, 1, 2, 3].slice((byte >> 2) & 3).slice(0, (byte & 3) + 1);
    if (byte >> 1 === 0b0000_011) this.reset();
    if (byte >> 1 === 0b0000_100) this.#restart(true);
    if (byte >> 1 === 0b0000_001) this.#restart(false);
    if (byte >> 4 === 0b0010) this.#toSend = places.map((place) => this.#registers[place]);
    if (byte >> 4 === 0b0100) this.#toWrite = places;
    if (byte >> 4 === 0b0001) {
      this.#toSend = [16, 8, 0].map((shift) => (this.#counts >> shift) & 0xff);
      this.ready.setInputValue(true);
    }
    return 0;
  }

  #restart(converting) {
    this.#converting = converting;
    this.ready.setInputValue(true);
    this.conversion.cancel();
    if (converting) this.conversion.schedule((START_CYCLES / CLOCK_HZ + this.#seconds) * 1e9);
  }

  #finishConversion() {
    this.#counts = Math.max(-FULL_SCALE, Math.min(FULL_SCALE - 1, Math.round(this.#shareOfFullScale() * FULL_SCALE)));
    this.ready.setInputValue(false);
    this.#converting = Boolean(this.#registers[1] & CONTINUOUS);
    if (this.#converting) this.conversion.schedule(this.#seconds * 1e9);
  }

  #shareOfFullScale() {
    const [inputs, mode, sources, routing] = this.#registers;
    if (mode & TEMPERATURE_SENSOR) return CHIP_CELSIUS / SENSOR_FULL_SCALE_CELSIUS;
    const amperes = routing >> 5 === TO_AIN3 ? EXCITATION_AMPERES[sources & 7] : 0;
    const referenceVolts = amperes * REFERENCE_OHMS;
    const modelled = sources >> 6 === REFP0_AND_REFN0 && !(mode & OTHER_MODES);
    if (modelled && inputs >> 4 === REFERENCE_MONITOR) return referenceVolts / 4 / INTERNAL_REFERENCE_VOLTS;
    const gain = 2 ** ((inputs >> 1) & 7);
    if (modelled && inputs >> 4 === SHORTED && amperes) return (NOISE_VOLTS * gaussian() * gain) / referenceVolts;
    if (!modelled || inputs >> 4 !== AIN1_AND_AIN0 || !amperes) {
      const registers = Buffer.from(this.#registers).toString("hex");
      throw new Error(`the ADS1220 converts with the registers ${registers}, which are not modelled`);
    }
    // A conversion is a mean, so it stands for the middle of its time.
    const ohms = this.ohmsBefore(this.#seconds / 2);
    const burnOutVolts = mode & BURN_OUT ? BURN_OUT_AMPERES * (SENSE_OHMS + ohms) : 0;
    const volts = amperes * ohms + burnOutVolts + NOISE_VOLTS * gaussian();
    return (volts * gain) / referenceVolts;
  }
}
