//! Tones as samples.

/// How far the wave swings: a square wave is loud.
pub(crate) const VOLUME: i16 = 4000;

/// A square wave that keeps its phase from one tick to the next.
#[derive(Clone, Debug)]
pub struct Speaker {
    sample_rate: u32,
    /// In units of a period divided by the sample rate.
    phase: u32,
    /// The fraction of a sample that earlier ticks left over.
    remainder: u32,
}

impl Speaker {
    pub fn new(sample_rate: u32) -> Self {
        Self { sample_rate: sample_rate.max(1), phase: 0, remainder: 0 }
    }

    /// The next sample of a tone in Hz. 0 is silence, and so is a tone too high for the sample rate.
    pub fn sample(&mut self, tone: u16) -> i16 {
        if tone == 0 || u32::from(tone) > self.sample_rate / 2 {
            self.phase = 0;
            return 0;
        }
        let level = if self.phase < self.sample_rate / 2 { VOLUME } else { -VOLUME };
        self.phase = (self.phase + u32::from(tone)) % self.sample_rate;
        level
    }

    /// The samples of one tick of [`crate::Machine::tone`].
    pub fn tick(&mut self, tone: u16, ticks_per_second: u32) -> Vec<i16> {
        let due = self.remainder + self.sample_rate;
        self.remainder = due % ticks_per_second;
        (0..due / ticks_per_second).map(|_| self.sample(tone)).collect()
    }
}
