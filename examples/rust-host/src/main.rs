//! Runs `blink.yuki.js`, whose cart is the argument. Only reading the file and printing need `std`.
#![forbid(unsafe_code)]

use std::error::Error;

use koyuki_core::{
    Cart, FaultKind, Machine, Value,
    cart::Import,
    machine::{Host, Outcome},
};

struct Board;

impl Host for Board {
    fn provides(&self, import: &Import) -> bool {
        import.name == b"light"
    }

    fn call(&mut self, machine: &mut Machine, _: &Import) -> Result<Value, FaultKind> {
        print!("{}", if machine.argument(0).to_number() == 0.0 { '.' } else { '*' });
        Ok(Value::Undefined)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let bytes = std::fs::read(std::env::args_os().nth(1).ok_or("give the path of blink.cart")?)?;
    let (cart, mut buffer) = (Cart::load(&bytes)?, [0; 32]);
    let machine = Machine::new(cart, &mut buffer, &Board).map_err(|error| error.to_string())?;
    machine.call(0, &[], &mut Board)?;

    let ticks_on = cart.find_variable(b"ticksOn").ok_or("the cart has no `ticksOn`")?;
    machine.set(ticks_on, 0, Value::Number(3.0))?;
    machine.start(cart.find_function(b"blink").ok_or("the cart has no `blink`")?, &[Value::Number(4.0)])?;
    let blinks = loop {
        // Between slices of ten steps, the rest of a main loop can run.
        if let Outcome::Done(result) = machine.resume(10, &mut Board)? {
            break result.to_number();
        }
    };
    println!("\n{blinks} blinks");
    Ok(())
}
