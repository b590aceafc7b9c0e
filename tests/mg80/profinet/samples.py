"""GSDML files shaped otherwise than the simulator's own."""

SPLIT = """<?xml version="1.0" encoding="iso-8859-1"?>
<ISO15745Profile xmlns="http://www.profibus.com/GSDML/2003/11/DeviceProfile"><ProfileBody>
<DeviceIdentity VendorID="0x1234" DeviceID="0x0007"><VendorName Value="Prüfgeräte"/></DeviceIdentity>
<DeviceAccessPointItem ID="Bare" ModuleIdentNumber="0x9" FixedInSlots="0"/>
<DeviceAccessPointItem ID="Full" ModuleIdentNumber="0x10" FixedInSlots="0" MinDeviceInterval="256">
  <UseableModules>
    <ModuleItemRef ModuleItemTarget="Status" AllowedInSlots="1..4" UsedInSlots="3"/>
    <ModuleItemRef ModuleItemTarget="Values" FixedInSlots="2"/>
    <ModuleItemRef ModuleItemTarget="Outputs" UsedInSlots="1"/>
  </UseableModules>
  <VirtualSubmoduleList><VirtualSubmoduleItem SubmoduleIdentNumber="0x1"/></VirtualSubmoduleList>
</DeviceAccessPointItem>
<ModuleItem ID="Outputs" ModuleIdentNumber="0x21"><VirtualSubmoduleList>
  <VirtualSubmoduleItem SubmoduleIdentNumber="0x1">
    <IOData><Output><DataItem DataType="OctetString" Length="34"/></Output></IOData>
  </VirtualSubmoduleItem>
</VirtualSubmoduleList></ModuleItem>
<ModuleItem ID="Values" ModuleIdentNumber="0x22"><VirtualSubmoduleList>
  <VirtualSubmoduleItem SubmoduleIdentNumber="0x2" FixedInSubslots="5">
    <IOData><Input><DataItem DataType="Integer32"/><DataItem DataType="Unsigned16"/></Input></IOData>
    <RecordDataList>
      <ParameterRecordDataItem Index="16" Length="16"/>
      <ParameterRecordDataItem Index="100" Length="4">
        <Const Data="0xFF,0x01"/>
        <Ref DataType="BitArea" ByteOffset="0" BitOffset="4" BitLength="3" DefaultValue="2"/>
        <Ref DataType="Integer16" ByteOffset="2" DefaultValue="-2"/>
      </ParameterRecordDataItem>
    </RecordDataList>
  </VirtualSubmoduleItem>
</VirtualSubmoduleList></ModuleItem>
<ModuleItem ID="Status" ModuleIdentNumber="0x23">
  <UseableSubmodules><SubmoduleItemRef SubmoduleItemTarget="Rest" FixedInSubslots="1"/></UseableSubmodules>
</ModuleItem>
<SubmoduleItem ID="Rest" SubmoduleIdentNumber="0x3">
  <IOData><Input><DataItem DataType="OctetString" Length="196"/></Input></IOData>
</SubmoduleItem>
</ProfileBody></ISO15745Profile>
"""
"""The image in two modules, parted in the middle of frame B's value, with a start-up record."""
