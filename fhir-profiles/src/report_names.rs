//! A start for the 26 required flags of a UDS+ report.

use crate::uds_plus::v2_0_0::uds_plus_patient_reporting_parameters::ReportNames;

impl ReportNames {
    /// The flags of a patient who counts for no table. Set those that apply.
    ///
    /// ```
    /// use fhir_profiles::uds_plus::v2_0_0::uds_plus_patient_reporting_parameters::ReportNames;
    ///
    /// let names = ReportNames::all_false().into_builder().table3a(true).table6b_line10(true).build()?;
    /// assert_eq!((names.table3a.value(), names.table4.value()), (Some(true), Some(false)));
    /// # Ok::<(), fhir_profiles::Error>(())
    /// ```
    pub fn all_false() -> Self {
        Self::builder()
            .patients_by_zip(false)
            .table3a(false)
            .table3b(false)
            .table4(false)
            .table6a(false)
            .table6b_line1_6(false)
            .table6b_line7_9(false)
            .table6b_line10(false)
            .table6b_line11(false)
            .table6b_line11a(false)
            .table6b_line12(false)
            .table6b_line13(false)
            .table6b_line14a(false)
            .table6b_line17a(false)
            .table6b_line18(false)
            .table6b_line19(false)
            .table6b_line20(false)
            .table6b_line20a(false)
            .table6b_line21(false)
            .table6b_line21a(false)
            .table6b_line22(false)
            .table7_line0(false)
            .table7_line2(false)
            .table7_line1a_d(false)
            .table7_line2a_c(false)
            .table7_line3a_f(false)
            .build()
            .expect("the flags are all that it requires")
    }
}
