//! Tones on the system's audio device. With none, the game is silent.

#[cfg_attr(any(windows, target_os = "macos"), path = "native.rs")]
#[cfg_attr(not(any(windows, target_os = "macos")), path = "alsa.rs")]
mod device;
#[cfg(all(target_os = "linux", feature = "other-systems"))]
#[allow(dead_code)]
mod native;

use std::{
    collections::VecDeque,
    sync::{Arc, Mutex},
};

use koyuki_console::Speaker;

const SAMPLE_RATE: u32 = 48_000;
/// The samples that a device is given at a time: 10 ms.
const CHUNK: usize = 480;
/// The samples that may wait. The game's clock and the device's differ, and the delay must not grow.
const QUEUE_LIMIT: u32 = SAMPLE_RATE / 8;
/// The samples for which a tone goes on when the next tick is late, so that it does not click.
const GRACE: u32 = SAMPLE_RATE / 25;

/// The tones that the device has yet to play.
struct Mixer {
    speaker: Speaker,
    /// Each tone with the samples that are left of it.
    queue: VecDeque<(u16, u32)>,
    /// The last tone, with what is left of its grace.
    last: (u16, u32),
}

impl Mixer {
    fn new() -> Self {
        Self { speaker: Speaker::new(SAMPLE_RATE), queue: VecDeque::new(), last: (0, 0) }
    }

    fn add(&mut self, tone: u16, samples: u32) {
        while self.queue.iter().map(|&(_, left)| left).sum::<u32>() > QUEUE_LIMIT {
            self.queue.pop_front();
        }
        self.queue.push_back((tone, samples));
    }

    fn sample(&mut self) -> i16 {
        self.last = match self.queue.front_mut() {
            Some((tone, left)) => {
                *left -= 1;
                (*tone, GRACE)
            }
            None => self.last.1.checked_sub(1).map_or((0, 0), |grace| (self.last.0, grace)),
        };
        self.queue.pop_front_if(|&mut (_, left)| left == 0);
        self.speaker.sample(self.last.0)
    }
}

type SharedMixer = Arc<Mutex<Mixer>>;

pub struct Sound {
    mixer: SharedMixer,
    _device: Option<device::Device>,
}

impl Sound {
    pub fn open() -> Self {
        let mixer = Arc::new(Mutex::new(Mixer::new()));
        Self { _device: device::open(mixer.clone()), mixer }
    }

    /// Sounds a tone for one tick. 0 is silence.
    pub fn play(&self, tone: u16, ticks_per_second: u32) {
        if let Ok(mut mixer) = self.mixer.lock() {
            mixer.add(tone, SAMPLE_RATE / ticks_per_second);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn audible(mixer: &mut Mixer) -> u32 {
        (0..SAMPLE_RATE).map(|_| u32::from(mixer.sample() != 0)).sum()
    }

    #[test]
    fn a_tone_lasts_until_silence_or_a_little_past_the_last_tick() {
        let mut mixer = Mixer::new();
        mixer.add(500, 800);
        mixer.add(0, 800);
        assert_eq!(audible(&mut mixer), 800);
        mixer.add(500, 800);
        assert_eq!(audible(&mut mixer), 800 + GRACE);
    }

    #[test]
    fn a_device_that_takes_nothing_builds_no_backlog() {
        let mut mixer = Mixer::new();
        (0..10_000).for_each(|_| mixer.add(500, 800));
        assert!(audible(&mut mixer) <= QUEUE_LIMIT + 800 + GRACE);
    }
}
