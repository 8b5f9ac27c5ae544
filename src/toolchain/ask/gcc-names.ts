// GCC lists neither its attributes nor its pragmas. These are only the names to ask it about, for any CPU.
const words = (text: string) => text.trim().split(/\s+/);

export const ATTRIBUTES = words(`
  abi_tag absdata access address alias aligned alloc_align alloc_size altivec always_inline artificial assume
  bank_switch below100 brk_interrupt callee_pop_aggregate_return carries_dependency cdecl cf_check cleanup
  cmse_nonsecure_call cmse_nonsecure_entry code_readable coherent cold common const constructor copy counted_by critical
  deprecated designated_init destructor disinterrupt dllexport dllimport eightbit_data either error exception
  exception_handler expected_throw externally_visible fallthrough far fast_interrupt fastcall fd_arg fd_arg_read
  fd_arg_write fentry_name fentry_section flag_enum flatten force_align_arg_pointer format format_arg function_return
  function_vector gcc_struct gnu_inline hardbool hot ifunc indirect_branch indirect_return init_priority interrupt
  interrupt_handler interrupt_thread io io_low isr keep keep_interrupts_masked kernel leaf likely long_call longcall lower
  malloc may_alias maybe_unused medium_call micromips mips16 mode model monitor ms_abi ms_hook_prologue ms_struct
  musttail naked near nesting nmi nmi_handler no_address_safety_analysis no_caller_saved_registers
  no_callee_saved_registers no_dangling no_gccisr no_icf no_instrument_function no_profile_instrument_function no_reorder
  no_sanitize no_sanitize_address no_sanitize_coverage no_sanitize_thread no_sanitize_undefined no_split_stack
  no_stack_limit no_stack_protector no_unique_address noblock nocf_check noclone nocommon nocompression nodirect_extern_access
  nodiscard noinit noinline noipa noload nomicromips nomips16 nonnull nonnull_if_nonzero nonstring noplt noreturn nothrow
  null_terminated_string_arg objc_nullability objc_root_class optimize OS_main OS_task packed patchable_function_entry pcs
  persistent progmem pure ramfunc reentrant regparm renesas reproducible resbank retain returns_nonnull returns_twice
  riscv_rvv_vector_bits riscv_vector_cc aarch64_vector_pcs arm_sve_vector_bits saddr saveall scalar_storage_order sda
  section selectany sentinel shared short_call shortcall signal signed_bool_precision simd sp_switch space sseregparm
  stack_protect stdcall strict_flex_array strub symver sysv_abi tainted_args target target_clones target_version tda
  thiscall tiny_data tls_model transaction_callable transaction_may_cancel_outer transaction_pure transaction_safe
  transaction_safe_dynamic transaction_unsafe transaction_wrap transparent_union trap_exit trapa_handler unavailable
  uncached uninitialized unlikely unsequenced unused upper use_debug_exception_return use_shadow_register_set used
  vector vector_mask vector_size visibility volatile wakeup warn_if_not_aligned warn_unused warn_unused_result warning weak
  weakref zda zero_call_used_regs
`);

/** Clang lacks these, in some version or for some CPU. */
export const PRAGMAS = [
  ...words(`
    aarch64 arm ivdep java_exceptions memregs novector optimize pch_preprocess pop_options push_options
    reset_options target unroll`).map((name) => `GCC ${name}`),
  ...words(`
    ADDRESS config endregion implementation interface long_calls long_calls_off longcall no_long_calls region
    scalar_storage_order`),
  'riscv intrinsic',
  'STDC FLOAT_CONST_DECIMAL64',
];
