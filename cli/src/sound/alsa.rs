//! ALSA's default device, which PipeWire and PulseAudio provide too. The library is loaded at run time, so
//! building needs none of its headers, and running does not need it at all.

use std::{
    ffi::{c_char, c_int, c_long, c_uint, c_ulong, c_void},
    ptr,
    sync::Arc,
    thread::{self, JoinHandle},
    time::Duration,
};

use libloading::Library;

use super::{CHUNK, SAMPLE_RATE, SharedMixer};

const PLAYBACK: c_int = 0;
const SIGNED_16_BITS: c_int = if cfg!(target_endian = "little") { 2 } else { 3 };
const READ_WRITE_INTERLEAVED: c_int = 3;
const LATENCY_MICROSECONDS: c_uint = 50_000;
const RETRY_INTERVAL: Duration = Duration::from_secs(1);

type Pcm = *mut c_void;
type SetErrorHandler = unsafe extern "C" fn(extern "C" fn()) -> c_int;
type Open = unsafe extern "C" fn(*mut Pcm, *const c_char, c_int, c_int) -> c_int;
type SetParams = unsafe extern "C" fn(Pcm, c_int, c_int, c_uint, c_uint, c_int, c_uint) -> c_int;
type Write = unsafe extern "C" fn(Pcm, *const i16, c_ulong) -> c_long;
type Recover = unsafe extern "C" fn(Pcm, c_int, c_int) -> c_int;
type Close = unsafe extern "C" fn(Pcm) -> c_int;

/// A thread that plays until nothing else holds the mixer.
pub(super) type Device = JoinHandle<Option<()>>;

pub(super) fn open(mixer: SharedMixer) -> Option<Device> {
    thread::Builder::new().name("sound".into()).spawn(move || play(&mixer)).ok()
}

/// Without this, ALSA prints a page about each card that is not there.
extern "C" fn ignore_error() {}

/// Opens the device again whenever it is lost or is not there, as when a headset is pulled out or plugged in later.
fn play(mixer: &SharedMixer) -> Option<()> {
    let alsa = Alsa::load()?;
    while is_wanted(mixer) {
        alsa.play_until_lost(mixer);
        thread::sleep(RETRY_INTERVAL);
    }
    Some(())
}

fn is_wanted(mixer: &SharedMixer) -> bool {
    Arc::strong_count(mixer) > 1
}

struct Alsa {
    open: Open,
    set_params: SetParams,
    write: Write,
    recover: Recover,
    close: Close,
}

impl Alsa {
    fn load() -> Option<Self> {
        // SAFETY: the types above are those of ALSA's stable interface, but that the error handler ignores its
        // arguments, which C's calling conventions allow. The library is never unloaded.
        unsafe {
            let alsa = Box::leak(Box::new(Library::new("libasound.so.2").ok()?));
            alsa.get::<SetErrorHandler>("snd_lib_error_set_handler").ok()?(ignore_error);
            Some(Self {
                open: *alsa.get("snd_pcm_open").ok()?,
                set_params: *alsa.get("snd_pcm_set_params").ok()?,
                write: *alsa.get("snd_pcm_writei").ok()?,
                recover: *alsa.get("snd_pcm_recover").ok()?,
                close: *alsa.get("snd_pcm_close").ok()?,
            })
        }
    }

    fn play_until_lost(&self, mixer: &SharedMixer) {
        let mut pcm = ptr::null_mut();
        // SAFETY: the device is used only here, between a successful open and its close, and a write reads `CHUNK`
        // samples of one channel.
        unsafe {
            if (self.open)(&mut pcm, c"default".as_ptr(), PLAYBACK, 0) < 0 {
                return;
            }
            let (format, access) = (SIGNED_16_BITS, READ_WRITE_INTERLEAVED);
            let mut status = (self.set_params)(pcm, format, access, 1, SAMPLE_RATE, 1, LATENCY_MICROSECONDS);
            while status >= 0 && is_wanted(mixer) {
                let samples = mixer.lock().map_or([0; CHUNK], |mut it| [(); CHUNK].map(|()| it.sample()));
                status = (self.write)(pcm, samples.as_ptr(), CHUNK as c_ulong) as c_int;
                if status < 0 {
                    status = (self.recover)(pcm, status, 1);
                }
                // A real device makes the write wait. One that takes anything at once must not cost a whole core.
                thread::sleep(Duration::from_millis(2));
            }
            (self.close)(pcm);
        }
    }
}
