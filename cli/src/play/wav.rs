//! Sound as a WAV file: 16-bit mono.

use std::io::{self, Write};

use koyuki_console::Speaker;

const SAMPLE_RATE: u32 = 44_100;
const HEADER_BYTES: u32 = 44;

/// Keeps tones, not samples, until the file is written.
pub struct WavRecorder {
    ticks_per_second: u32,
    /// Each tone, and the ticks that it lasted.
    tones: Vec<(u16, u64)>,
}

impl WavRecorder {
    pub fn new(ticks_per_second: u32) -> Self {
        Self { ticks_per_second, tones: Vec::new() }
    }

    pub fn add(&mut self, tone: u16) {
        match self.tones.last_mut() {
            Some((last, ticks)) if *last == tone => *ticks += 1,
            _ => self.tones.push((tone, 1)),
        }
    }

    /// The length is known beforehand, so `out` may be a pipe.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let ticks: u64 = self.tones.iter().map(|&(_, ticks)| ticks).sum();
        let samples = ticks * u64::from(SAMPLE_RATE) / u64::from(self.ticks_per_second);
        let size = u32::try_from(2 * samples + u64::from(HEADER_BYTES))
            .map_err(|_| io::Error::other("a WAV file holds at most 13 hours"))?;
        let (pcm_mono, sample_bytes_and_bits) = (1 | 1 << 16, 2 | 16 << 16);
        let words = [
            size - 8,
            16,
            pcm_mono,
            SAMPLE_RATE,
            2 * SAMPLE_RATE,
            sample_bytes_and_bits,
            size - HEADER_BYTES,
        ];
        let [riff, format @ .., data] = words.map(u32::to_le_bytes);
        out.write_all(&[b"RIFF", &riff[..], b"WAVEfmt ", format.as_flattened(), b"data", &data].concat())?;
        let mut speaker = Speaker::new(SAMPLE_RATE);
        for tone in self.tones.iter().flat_map(|&(tone, ticks)| (0..ticks).map(move |_| tone)) {
            let samples = speaker.tick(tone, self.ticks_per_second);
            out.write_all(&samples.into_iter().flat_map(i16::to_le_bytes).collect::<Vec<_>>())?;
        }
        Ok(())
    }
}
