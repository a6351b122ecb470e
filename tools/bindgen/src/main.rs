//! `ten-bindgen MODULE FOLDER [--strip]`: writes the JavaScript for a Wasm module, as `wasm-bindgen`
//! does. That command also holds a web server and an HTTP client, which take minutes to compile.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (module, folder, strips) = match arguments.as_slice() {
        [module, folder] => (module, folder, false),
        [module, folder, flag] if flag == "--strip" => (module, folder, true),
        _ => return Err("usage: ten-bindgen MODULE FOLDER [--strip]".into()),
    };
    Bindgen::new()
        .input_path(module)
        .out_name("ten")
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .remove_name_section(strips)
        .remove_producers_section(strips)
        .generate(folder)?;
    Ok(())
}
